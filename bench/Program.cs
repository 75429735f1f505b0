using System.CommandLine;

var root = new RootCommand("RevisionGrid's experiments and benchmarks.");
return await root.Parse(args).InvokeAsync();
