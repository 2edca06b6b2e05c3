using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Actuator.Bench.Metering;

/// <summary>
/// Thumb-2 instructions for each IL opcode, as measured on an emulated nanoCLR. An opcode that was not measured costs as
/// much as its dearest measured sibling, and where one was measured at several costs the highest stands.
/// </summary>
internal static class OpcodePrices
{
    private const int FrameWithLocals = 25;
    private const int EachLocal = 38;
    private const int EachStructLocal = 481;
    private const int StructClone = 660;
    private const int LongBranch = 13;
    private const int SoftwareDouble = 108;

    /// <summary>What a call costs beyond its opcode, because of the callee's locals.</summary>
    public static Price Entry(MethodBody body)
    {
        var structs = body.Variables.Count(local => StackKinds.KindOf(local.VariableType) == ValueKind.Struct);
        var frame = body.HasVariables ? FrameWithLocals + (EachLocal * body.Variables.Count) : 0;
        return Price.Allocating(frame + (EachStructLocal * structs), structs);
    }

    public static Price Of(Instruction instruction, Operands operands, MethodDefinition method) => instruction.OpCode.Code switch
    {
        Code.Nop or Code.Pop => 17,
        Code.Dup => operands.Top == ValueKind.Struct ? Load(28, operands.Top) : 28,
        >= Code.Ldc_I4_M1 and <= Code.Ldc_I4_S => 22,
        Code.Ldc_I4 or Code.Ldc_R4 => 23,
        Code.Ldc_I8 or Code.Ldc_R8 or Code.Ldnull => 25,

        Code.Ldloc_0 => Load(32, operands.Result),
        Code.Ldloc_1 or Code.Ldloc_2 or Code.Ldloc_3 => Load(33, operands.Result),
        Code.Ldarg_0 => Load(31, operands.Result),
        (>= Code.Ldarg_1 and <= Code.Ldarg_3) or Code.Ldarg_S or Code.Ldloc_S => Load(36, operands.Result),
        Code.Ldloca_S or Code.Ldarga_S => 47,
        (>= Code.Stloc_0 and <= Code.Stloc_3) or Code.Stloc_S or Code.Starg_S => 50,
        Code.Ldfld => Load(126, operands.Result),
        Code.Ldsfld => Load(127, operands.Result),
        Code.Ldflda or Code.Ldsflda => 133,
        Code.Stfld => 130,
        Code.Stsfld => 129,
        >= Code.Ldind_I1 and <= Code.Ldind_Ref => Load(62, operands.Result),
        >= Code.Stind_Ref and <= Code.Stind_R8 => 85,

        Code.Ldlen => 38,
        Code.Ldelema => 54,
        Code.Ldelem_I4 or Code.Ldelem_U4 => 78,
        >= Code.Ldelem_I1 and <= Code.Ldelem_Ref => Load(89, operands.Result),
        Code.Stelem_I4 => 108,
        >= Code.Stelem_I and <= Code.Stelem_Ref => 113,

        Code.Add => ByKind(operands.Result, 29, 33, 30, 108),
        Code.Sub => ByKind(operands.Result, 30, 34, 31, 112),
        Code.Mul => ByKind(operands.Result, 27, 33, 27, 93),
        Code.Div or Code.Div_Un => ByKind(operands.Result, 41, 378, 45, 680),
        Code.Rem or Code.Rem_Un when operands.Result <= ValueKind.Int64 => ByKind(operands.Result, 42, 381, 0, 0),
        Code.And or Code.Or or Code.Xor or Code.Not => 26,
        Code.Shl => ByKind(operands.Result, 27, 38, 0, 0),
        Code.Shr or Code.Shr_Un => ByKind(operands.Result, 28, 38, 0, 0),
        Code.Neg => ByKind(operands.Result, 25, 34, 31, 112),

        Code.Conv_I4 or Code.Conv_U4 or Code.Conv_I or Code.Conv_U => ByKind(operands.Top, 62, 51, 105, 105 + SoftwareDouble),
        Code.Conv_I8 or Code.Conv_U8 => ByKind(operands.Top, 84, 84, 380, 380),
        Code.Conv_U1 => ByKind(operands.Top, 71, 71, 144, 144 + SoftwareDouble),
        Code.Conv_I1 or Code.Conv_I2 or Code.Conv_U2 => ByKind(operands.Top, 90, 90, 144, 144 + SoftwareDouble),
        Code.Conv_R4 or Code.Conv_R8 or Code.Conv_R_Un => ByKind(operands.Top, 157, 157 + SoftwareDouble, 157, 157),

        >= Code.Ceq and <= Code.Clt_Un => Compare(75, operands.Top),
        >= Code.Beq_S and <= Code.Blt_Un_S => Compare(79, operands.Top),
        >= Code.Beq and <= Code.Blt_Un => Compare(79 + LongBranch, operands.Top),
        Code.Br_S => 33,
        Code.Br => 33 + LongBranch,
        Code.Brfalse_S => 46,
        Code.Brfalse => 46 + LongBranch,
        Code.Brtrue_S => 48,
        Code.Brtrue => 48 + LongBranch,
        Code.Switch => 47,

        Code.Call or Code.Callvirt or Code.Newobj => Call(instruction.OpCode.Code, (MethodReference)instruction.Operand),
        Code.Ret => method.ReturnType.MetadataType == MetadataType.Void ? 108 : 144,
        Code.Leave or Code.Leave_S => 262,
        Code.Endfinally or Code.Endfilter => 193,
        Code.Throw or Code.Rethrow => Price.Allocating(1571),
        Code.Box => Price.Allocating(292),
        Code.Newarr or Code.Ldstr => Price.Allocating(899),
        _ => Price.Unknown(instruction.OpCode.Name),
    };

    /// <summary>
    /// The interpreter sometimes runs a small instance method in its caller's frame, which saves 119 instructions. That
    /// depends on the state of the stack, so every call is priced with a frame of its own.
    /// </summary>
    private static Price Call(Code code, MethodReference callee)
    {
        if (!DeviceAssemblies.IsMetered(callee.DeclaringType.Scope.Name))
            return LibraryPrices.Of(callee, code == Code.Newobj);

        var definition = callee.Resolve();
        var type = definition.DeclaringType;
        return code switch
        {
            Code.Newobj => new Price(type.IsValueType ? 781 : 899, 1, 12 * (1 + type.Fields.Count(field => !field.IsStatic))),
            _ when definition.IsRuntime => LibraryPrices.DelegateCall,
            _ when definition.IsStatic => 303,
            _ when definition.IsConstructor => 356,
            Code.Callvirt when definition.IsVirtual => 409 + 119,
            _ => 344,
        };
    }

    private static Price Load(int instructions, ValueKind kind) => kind switch
    {
        ValueKind.Narrow => instructions + 5,
        ValueKind.Reference => instructions + 14,
        ValueKind.Struct => Price.Allocating(instructions + StructClone),
        _ => instructions,
    };

    private static int Compare(int instructions, ValueKind kind) => instructions + ByKind(kind, 0, 3, 14, SoftwareDouble);

    private static int ByKind(ValueKind kind, int int32, int int64, int single, int real) => kind switch
    {
        ValueKind.Int64 => int64,
        ValueKind.Single => single,
        ValueKind.Double => real,
        _ => int32,
    };
}
