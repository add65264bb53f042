using Regen.Cli;

return Tool.Run(args, ProcessShell.Create());
