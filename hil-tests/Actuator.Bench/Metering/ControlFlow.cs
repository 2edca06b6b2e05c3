using Mono.Cecil.Cil;

namespace Actuator.Bench.Metering;

/// <summary>A method's basic blocks and loops. A call ends a block too, so that a pin changes when it would on a chip.</summary>
internal sealed class ControlFlow
{
    private readonly HashSet<Instruction> _blockStarts = [];
    private readonly HashSet<Instruction> _handlerStarts = [];
    private readonly HashSet<Instruction> _loopEntries = [];

    public ControlFlow(MethodBody body)
    {
        foreach (var handler in body.ExceptionHandlers)
        {
            _handlerStarts.Add(handler.HandlerStart);
            _blockStarts.Add(handler.TryStart);
        }

        foreach (var instruction in body.Instructions)
        {
            if (instruction.Previous?.OpCode.FlowControl is not (FlowControl.Next or FlowControl.Meta))
                _blockStarts.Add(instruction);
            foreach (var target in instruction.Targets())
            {
                _blockStarts.Add(target);
                if (target.Offset <= instruction.Offset)
                    _loopEntries.Add(EntryOfLoop(target, instruction));
            }
        }
    }

    public bool StartsBlock(Instruction instruction) => _blockStarts.Contains(instruction);

    public bool StartsHandler(Instruction instruction) => _handlerStarts.Contains(instruction);

    /// <summary>Whether every pass of some loop, the first included, starts here.</summary>
    public bool EntersLoop(Instruction instruction) => _loopEntries.Contains(instruction);

    public int BlockLength(Instruction first)
    {
        var length = 1;
        for (var next = first.Next; next != null && !StartsBlock(next); next = next.Next)
            length++;
        return length;
    }

    /// <summary>The compiler puts a <c>while</c> loop's test at its end, and enters by jumping there.</summary>
    private static Instruction EntryOfLoop(Instruction top, Instruction bottom) =>
        top.Previous is { OpCode.Code: Code.Br or Code.Br_S, Operand: Instruction test }
        && test.Offset > top.Offset && test.Offset <= bottom.Offset
            ? test
            : top;
}
