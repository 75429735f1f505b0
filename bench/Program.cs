using System.CommandLine;
using RevisionGrid.Bench.Cluster;
using RevisionGrid.Bench.Experiments;
using RevisionGrid.Bench.Speed;

var root = new RootCommand("RevisionGrid's experiments and benchmarks.")
{
    ExperimentsCommand.Create(),
    AlarmsCommand.Create(),
    SpeedCommand.Create(),
    ClusterCommand.Create(),
    EchoHost.Create(),
};
return await root.Parse(args).InvokeAsync();
