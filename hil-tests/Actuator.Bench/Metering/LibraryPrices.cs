using Mono.Cecil;

namespace Actuator.Bench.Metering;

/// <summary>
/// Thumb-2 instructions for each library call, as measured on an emulated nanoCLR. Each figure is for a whole statement,
/// and the meter counts the statement's loads and store again, so it errs high by 50 to 200 a call.
/// </summary>
internal static class LibraryPrices
{
    /// <summary>Measured for <c>Thread.Sleep(0)</c>. It stands for every pass through the scheduler.</summary>
    public const int SchedulerPass = 1136;

    /// <summary>The ESP32 searches for the timer's resolution on every duty write, on top of the STM32's cost.</summary>
    public const int Esp32DutyWrite = 32;

    public const int Esp32ResolutionStep = 132;

    /// <summary>Assumed: only copies of up to 24 bytes were measured.</summary>
    public const int EachBulkElement = 4;

    public const int DelegateCall = 362;

    public const int Collection = 51_000;

    public const int CollectionEachLiveObject = 79;

    public static Price Of(MethodReference callee, bool constructs)
    {
        var price = (callee.DeclaringType.Name, callee.Name) switch
        {
            ("PwmChannel", "set_DutyCycle") => 1731,
            ("AdcChannelBase" or "AdcChannel", "ReadValue") => 3839,
            ("DacChannel", "WriteValue") => 3820,
            ("GpioPin", "Toggle") => 630,
            ("GpioPin", "Write") => Price.Allocating(4797, 2),
            ("GpioPin", "Read") => Price.Allocating(9662, 2),
            ("PinValue", "get_High" or "get_Low") => Price.Allocating(1597),
            ("PinValue", "op_Implicit") => Price.Allocating(2164),
            ("PinValue", "op_Explicit") => Price.Allocating(1263),
            ("GpioPulseCounter", "Read") => new Price(16_211, 3, 108),
            ("SpiDevice", "TransferFullDuplex") => 2186,
            ("HighResTimer", "GetCurrent") => 1067,
            ("SerialPort", "get_BytesToRead") => 729,
            ("SerialPort", "Read") => 976,
            ("SerialPort", "Write") => 757,
            ("Thread", "Sleep") => SchedulerPass,
            ("Array", "Copy") => 787,
            ("BitConverter", "GetBytes") => Price.Allocating(1542 - 716),
            ("BitConverter", "ToInt16" or "ToUInt16" or "ToInt32" or "ToUInt32" or "ToInt64" or "ToUInt64") => 716,
            ("Action" or "ThreadStart" or "EventHandler", "Invoke") => DelegateCall,
            ("Object", ".ctor") when !constructs => 356 + 108,

            // Not measured: each is priced as the measured calls that do the same work.
            ("Array", "Clear") => 787,
            ("BitConverter", "Int64BitsToDouble" or "DoubleToInt64Bits") or ("String", "get_Length" or "get_Chars") => 716,
            ("Environment", "get_TickCount64") => 1067 + 378,
            ("AutoResetEvent", "Set") => SchedulerPass,
            ("WaitHandle", "WaitOne") => 787 + 531,
            _ => Price.Unknown($"{callee.DeclaringType.Name}.{callee.Name}"),
        };

        // A call that nobody measured and that hands back an object most likely made it.
        var makesObject = constructs || (callee.ReturnType.MetadataType != MetadataType.Void
            && StackKinds.KindOf(callee.ReturnType) is ValueKind.Reference or ValueKind.Struct);
        return price.Unpriced != null && makesObject ? price with { Allocations = 1, Bytes = Price.SmallObjectBytes } : price;
    }
}
