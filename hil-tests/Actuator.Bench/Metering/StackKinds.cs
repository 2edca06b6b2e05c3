using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Actuator.Bench.Metering;

/// <summary>The distinctions between values that change what the interpreter does.</summary>
internal enum ValueKind
{
    Narrow,
    Int32,
    Int64,
    Single,
    Double,
    Reference,
    Address,
    Struct,
}

/// <summary>The two values on top of the stack before an instruction, and the one that it leaves.</summary>
internal readonly record struct Operands(ValueKind Top, ValueKind Second, ValueKind Result);

/// <summary>Follows the evaluation stack through a method, because IL's arithmetic does not name its operand types.</summary>
internal static class StackKinds
{
    /// <summary>One entry for each instruction. IL guarantees that a single forward pass is enough.</summary>
    public static Operands[] Of(MethodBody body)
    {
        var atTargets = new Dictionary<Instruction, ValueKind[]>();
        foreach (var handler in body.ExceptionHandlers.Where(h => h.HandlerType != ExceptionHandlerType.Finally))
        {
            atTargets[handler.HandlerStart] = [ValueKind.Reference];
            atTargets[handler.FilterStart ?? handler.HandlerStart] = [ValueKind.Reference];
        }

        var operands = new Operands[body.Instructions.Count];
        var stack = new List<ValueKind>();
        for (var i = 0; i < operands.Length; i++)
        {
            var instruction = body.Instructions[i];
            if (atTargets.TryGetValue(instruction, out var known))
                stack = [.. known];
            var top = stack.Count > 0 ? stack[^1] : ValueKind.Int32;
            var second = stack.Count > 1 ? stack[^2] : ValueKind.Int32;
            var result = Result(instruction, body, top, second);
            operands[i] = new Operands(top, second, result);

            var pops = Math.Min(stack.Count, Pops(instruction));
            stack.RemoveRange(stack.Count - pops, pops);
            for (var pushes = Pushes(instruction); pushes > 0; pushes--)
                stack.Add(result == ValueKind.Narrow ? ValueKind.Int32 : result);
            foreach (var target in instruction.Targets())
                atTargets[target] = [.. stack];
            if (instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw)
                stack.Clear();
        }

        return operands;
    }

    public static Instruction[] Targets(this Instruction instruction) => instruction.Operand switch
    {
        Instruction target => [target],
        Instruction[] targets => targets,
        _ => [],
    };

    public static ValueKind KindOf(TypeReference type) => type.MetadataType switch
    {
        MetadataType.Boolean or MetadataType.Char or MetadataType.SByte or MetadataType.Byte => ValueKind.Narrow,
        MetadataType.Int16 or MetadataType.UInt16 => ValueKind.Narrow,
        MetadataType.Int32 or MetadataType.UInt32 or MetadataType.IntPtr or MetadataType.UIntPtr => ValueKind.Int32,
        MetadataType.Int64 or MetadataType.UInt64 => ValueKind.Int64,
        MetadataType.Single => ValueKind.Single,
        MetadataType.Double => ValueKind.Double,
        MetadataType.ByReference or MetadataType.Pointer => ValueKind.Address,
        MetadataType.RequiredModifier or MetadataType.OptionalModifier => KindOf(((TypeSpecification)type).ElementType),
        MetadataType.ValueType => KindOfValueType(type),
        _ => ValueKind.Reference,
    };

    private static ValueKind KindOfValueType(TypeReference type)
    {
        // nanoFramework's mscorlib is not beside the bench, but the runtime's types of the same name say enough.
        if (type.Scope.Name == "mscorlib")
            return Type.GetType(type.FullName) is { IsEnum: true } ? ValueKind.Int32 : ValueKind.Struct;
        var definition = type.Resolve();
        return definition.IsEnum ? KindOf(definition.Fields.First(field => !field.IsStatic).FieldType) : ValueKind.Struct;
    }

    private static ValueKind Result(Instruction instruction, MethodBody body, ValueKind top, ValueKind second)
    {
        var code = instruction.OpCode.Code;
        return code switch
        {
            >= Code.Ldarg_0 and <= Code.Ldarg_3 => KindOfArgument(body, code - Code.Ldarg_0),
            >= Code.Ldloc_0 and <= Code.Ldloc_3 => KindOf(body.Variables[code - Code.Ldloc_0].VariableType),
            Code.Ldarg or Code.Ldarg_S => KindOf(((ParameterReference)instruction.Operand).ParameterType),
            Code.Ldloc or Code.Ldloc_S => KindOf(((VariableReference)instruction.Operand).VariableType),
            Code.Ldfld or Code.Ldsfld => KindOf(((FieldReference)instruction.Operand).FieldType),
            Code.Call or Code.Callvirt => KindOf(((MethodReference)instruction.Operand).ReturnType),
            Code.Newobj => KindOf(((MethodReference)instruction.Operand).DeclaringType),
            Code.Ldobj or Code.Ldelem_Any or Code.Unbox_Any => KindOf((TypeReference)instruction.Operand),
            Code.Dup or Code.Neg or Code.Not => top,
            Code.Conv_R_Un => ValueKind.Double,
            _ => instruction.OpCode.StackBehaviourPush switch
            {
                StackBehaviour.Push1 => second,
                StackBehaviour.Pushi8 => ValueKind.Int64,
                StackBehaviour.Pushr4 => ValueKind.Single,
                StackBehaviour.Pushr8 => ValueKind.Double,
                StackBehaviour.Pushref => ValueKind.Reference,
                _ => ValueKind.Int32,
            },
        };
    }

    private static ValueKind KindOfArgument(MethodBody body, int slot)
    {
        var method = body.Method;
        if (method.HasThis && slot == 0)
            return method.DeclaringType.IsValueType ? ValueKind.Address : ValueKind.Reference;
        return KindOf(method.Parameters[method.HasThis ? slot - 1 : slot].ParameterType);
    }

    private static int Pops(Instruction instruction) => instruction.OpCode.StackBehaviourPop switch
    {
        StackBehaviour.Pop0 => 0,
        StackBehaviour.Pop1 or StackBehaviour.Popi or StackBehaviour.Popref => 1,
        StackBehaviour.Varpop when instruction.Operand is MethodReference callee =>
            callee.Parameters.Count + (callee.HasThis && instruction.OpCode.Code != Code.Newobj ? 1 : 0),
        StackBehaviour.Varpop or StackBehaviour.PopAll => int.MaxValue,
        StackBehaviour.Popi_popi_popi or (>= StackBehaviour.Popref_popi_popi and <= StackBehaviour.Popref_popi_popref) => 3,
        _ => 2,
    };

    private static int Pushes(Instruction instruction) => instruction.OpCode.StackBehaviourPush switch
    {
        StackBehaviour.Push0 => 0,
        StackBehaviour.Push1_push1 => 2,
        StackBehaviour.Varpush when instruction.Operand is MethodReference callee =>
            callee.ReturnType.GetElementType().MetadataType == MetadataType.Void ? 0 : 1,
        _ => 1,
    };
}
