using RevisionGrid.Silo.Cli;

// Windows would otherwise write results in the console's code page, and lose the letters that it lacks.
Console.OutputEncoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await CommandLine.Run(args, Console.Out, Console.Error);
