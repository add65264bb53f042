return Regen.Measuring.Menu.Run(args);
