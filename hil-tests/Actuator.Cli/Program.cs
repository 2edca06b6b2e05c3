using Actuator.Cli;

return await ActuatorTool.RunAsync(args, Console.Out, Console.Error);
