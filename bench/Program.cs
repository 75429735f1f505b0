using System.CommandLine;
using RevisionGrid.Bench.Cluster;
using RevisionGrid.Bench.Experiments;
using RevisionGrid.Bench.Guards;
using RevisionGrid.Bench.Speed;

var root = new RootCommand("RevisionGrid's experiments and benchmarks.")
{
    ExperimentsCommand.Create(),
    AlarmsCommand.Create(),
    GuardsCommand.Create(),
    SpeedCommand.Create(),
    ClusterCommand.Create(),
    EchoHost.Create(),
};
return await root.Parse(args).InvokeAsync();
