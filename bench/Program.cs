using System.CommandLine;
using RevisionGrid.Bench.Experiments;

var root = new RootCommand("RevisionGrid's experiments and benchmarks.")
{
    ExperimentsCommand.Create(),
    AlarmsCommand.Create(),
};
return await root.Parse(args).InvokeAsync();
