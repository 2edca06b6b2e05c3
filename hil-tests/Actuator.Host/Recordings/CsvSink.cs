using System.Globalization;

namespace Actuator.Host.Recordings;

/// <summary>One line of names, then a line for each reading: no comments, no quotes, and nothing kept in memory.</summary>
internal sealed class CsvSink : IReadingSink
{
    private readonly TextWriter _writer;
    private readonly Column[] _columns;
    private readonly char[] _line = new char[2048];

    public CsvSink(TextWriter writer, Column[] columns)
    {
        (_writer, _columns) = (writer, columns);
        writer.Write(string.Join(',', columns.Select(column => column.Name)) + '\n');
    }

    public long Rows { get; private set; }

    public Reading Last { get; private set; }

    /// <summary>The settings that the first reading was made with.</summary>
    public Configuration? FirstConfiguration { get; private set; }

    public void Add(in Reading reading)
    {
        int length = 0;
        foreach (Column column in _columns)
        {
            if (column.Word?.Invoke(reading) is { } word)
            {
                word.CopyTo(_line.AsSpan(length));
                length += word.Length;
            }
            else if (column.Number?.Invoke(reading) is double number)
            {
                number.TryFormat(_line.AsSpan(length), out int written, provider: CultureInfo.InvariantCulture);
                length += written;
            }

            _line[length++] = ',';
        }

        _line[length - 1] = '\n';
        _writer.Write(_line, 0, length);
        Rows++;
        Last = reading;
    }

    public void Add(Notice notice) => FirstConfiguration ??= notice.Configuration;
}
