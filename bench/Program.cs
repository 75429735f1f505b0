using System.CommandLine;
using RevisionGrid.Bench.Experiments;
using RevisionGrid.Bench.Speed;

var root = new RootCommand("RevisionGrid's experiments and benchmarks.")
{
    ExperimentsCommand.Create(),
    AlarmsCommand.Create(),
    SpeedCommand.Create(),
    EchoHost.Create(),
};
return await root.Parse(args).InvokeAsync();
