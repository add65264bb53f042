using Regen.Cli;

JitWarmup.Start(args);
return Tool.Run(args, ProcessShell.Create());
