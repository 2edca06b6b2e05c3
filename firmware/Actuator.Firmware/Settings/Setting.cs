namespace Actuator.Firmware.Settings;

/// <summary>When a setting may change.</summary>
public enum Scope
{
    /// <summary>At any time. These come first in the table.</summary>
    Live,

    /// <summary>With the drive off.</summary>
    Idle,

    /// <summary>Only by flashing, so that no command or saved file can drive the wrong pin.</summary>
    Wiring,
}

public enum Form
{
    Number,
    Whole,
    Sign,
    Pin,
    Choice,
}

public sealed class Setting(Key key, string name, Scope scope, Form form, double min, double max, double fallback, string summary)
{
    public readonly Key Key = key;
    public readonly string Name = name;
    public readonly Scope Scope = scope;
    public readonly Form Form = form;
    public readonly double Min = min;
    public readonly double Max = max;
    public readonly double Default = fallback;
    public readonly string Summary = summary;

    /// <summary>A choice's words, with bars between them.</summary>
    public string Words = "";

    /// <summary>Takes a double's bits, because the interpreter's comparisons cannot be trusted with NaN.</summary>
    public bool Accepts(long bits)
    {
        if (((int)(bits >> 52) & 0x7FF) == 0x7FF)
            return false;
        double value = System.BitConverter.Int64BitsToDouble(bits);
        return value >= Min && value <= Max
            && (Form == Form.Number || ((int)value == value && (Form != Form.Sign || value != 0)));
    }
}
