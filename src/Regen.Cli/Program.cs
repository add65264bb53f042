using Regen.Cli;

Rehearsal.Start(args);
return Tool.Run(args, ProcessShell.Create());
