using System.CommandLine;
using RevisionGrid.Bench.Cluster;
using RevisionGrid.Bench.Experiments;
using RevisionGrid.Bench.Faults;
using RevisionGrid.Bench.Guards;
using RevisionGrid.Bench.Networks;
using RevisionGrid.Bench.Sites;
using RevisionGrid.Bench.Speed;

var root = new RootCommand("RevisionGrid's experiments and benchmarks.")
{
    ExperimentsCommand.Create(),
    NetworksCommand.Create(),
    AlarmsCommand.Create(),
    GuardsCommand.Create(),
    SpeedCommand.Create(),
    ClusterCommand.Create(),
    FaultsCommand.Create(),
    SitesCommand.Create(),
    EchoHost.Create(),
};
return await root.Parse(args).InvokeAsync();
