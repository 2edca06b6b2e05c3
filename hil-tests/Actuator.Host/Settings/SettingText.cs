using Actuator.Firmware.Settings;
using Actuator.Hal;
using Actuator.Host.Input;

namespace Actuator.Host;

/// <summary>Settings as people write them.</summary>
internal static class SettingText
{
    private const string NotFitted = "none";

    private static readonly Dictionary<string, Setting> ByName =
        SettingTable.All.ToDictionary(setting => setting.Name, StringComparer.OrdinalIgnoreCase);

    public static Setting? Find(string name) => ByName.GetValueOrDefault(name);

    public static string[] Words(Key key) => SettingTable.All[(int)key].Words.Split('|');

    public static double Read(Setting setting, InputValue value) => setting.Form switch
    {
        Form.Choice => Array.IndexOf(Words(setting.Key), value.AsChoice(Words(setting.Key))),
        Form.Pin when value.Content is string name && !int.TryParse(name, out _) => ReadPinName(name)
            ?? throw value.Refuse($"'{InputValue.Excerpt(name)}' is no pin. Write {Allowed(setting)}."),
        Form.Sign when value.AsWhole(-1, 1) == 0 => throw value.Refuse("must be 1 or -1."),
        Form.Number => value.AsNumber(setting.Min, setting.Max),
        _ => value.AsWhole((int)setting.Min, (int)setting.Max),
    };

    public static object Write(Setting setting, double value, ChipKind chip) => setting.Form switch
    {
        Form.Choice => Words(setting.Key)[(int)value],
        Form.Pin when value < 0 => NotFitted,
        Form.Pin when chip == ChipKind.Stm32F769 => PinName((int)value, chip),
        Form.Number => value,
        _ => (int)value,
    };

    public static string PinName(int pin, ChipKind chip) =>
        chip == ChipKind.Stm32F769 ? $"P{(char)('A' + (pin / 16))}{pin % 16}" : $"GPIO{pin}";

    public static string Allowed(Setting setting) => setting.Form switch
    {
        Form.Choice => string.Join(", ", Words(setting.Key)),
        Form.Pin => $"a GPIO number, a name such as \"PA6\", or \"{NotFitted}\"",
        Form.Sign => "1 or -1",
        _ => FormattableString.Invariant($"{setting.Min:G6} to {setting.Max:G6}").Replace("E+0", "e").Replace("E+", "e")
            .Replace("E-0", "e-"),
    };

    /// <summary>Returns a value that did not come through <see cref="Read"/>, if it is in range.</summary>
    public static double Check(Setting setting, double value, string source) =>
        setting.Accepts(BitConverter.DoubleToInt64Bits(value))
        ? value
        : throw new InputException(
            FormattableString.Invariant($"{source}: {setting.Name} = {value:G6} is not within {Allowed(setting)}."));

    private static int? ReadPinName(string name)
    {
        name = name.Trim().ToUpperInvariant();
        if (name.Equals(NotFitted, StringComparison.OrdinalIgnoreCase))
            return -1;
        if (name.StartsWith("GPIO", StringComparison.Ordinal))
            return byte.TryParse(name.AsSpan(4), out byte gpio) && gpio < 64 ? gpio : null;
        return name is ['P', >= 'A' and <= 'K', ..] && byte.TryParse(name.AsSpan(2), out byte bit) && bit < 16
            ? ((name[1] - 'A') * 16) + bit
            : null;
    }
}
