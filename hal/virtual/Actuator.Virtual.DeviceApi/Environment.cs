using Actuator.Virtual;

namespace System;

[StandsFor("nanoFramework.Runtime.Native")]
public static class Environment
{
    public static long TickCount64 => ChipBackend.Current.Milliseconds();
}
