namespace Actuator.Firmware.Supervision;

/// <summary>A slot's worth of work each, as bits, in the order in which the <see cref="Supervisor"/> does them.</summary>
public static class Chores
{
    // Reacting to a fault, or disabling.
    public const int DriveOff = 1 << 0;
    public const int CutTorque = 1 << 1;
    public const int Brake = 1 << 2;
    public const int Idle = 1 << 3;
    public const int CaptureFault = 1 << 4;

    // Looking closer at a reading that its own slot found odd.
    public const int JudgeRunaway = 1 << 5;
    public const int JudgeBus = 1 << 6;
    public const int JudgeCurrent = 1 << 7;
    public const int JudgeLag = 1 << 8;
    public const int JudgeHeat = 1 << 9;
    public const int Accuse = 1 << 10;

    // Enabling, and stopping.
    public const int DriveOn = 1 << 11;
    public const int AimStop = 1 << 12;
    public const int Stop = 1 << 13;
    public const int Capture = 1 << 14;

    // Taking up live settings, and a changed budget.
    public const int Gains = 1 << 15;
    public const int MotionLimits = 1 << 16;
    public const int Trim = 1 << 17;
    public const int Share = 1 << 18;
    public const int Budget = 1 << 19;
    public const int Knees = 1 << 20;
    public const int Limits = 1 << 21;

    // The time-optimal law's braking curve.
    public const int Plan = 1 << 22;
    public const int PlanCurve = 1 << 23;
    public const int PlanRegeneration = 1 << 24;
    public const int WholePlan = Plan | PlanCurve | PlanRegeneration;

    // Bounding the integral of a shaft that is stuck.
    public const int Restrain = 1 << 25;

    // Following a finished move with a hold.
    public const int Hold = 1 << 26;

    // Last, so that the hold is ready when the enable releases a brake.
    public const int RaiseEnable = 1 << 27;

    public const int ServiceClock = 1 << 28;
}
