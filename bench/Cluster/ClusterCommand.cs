using System.CommandLine;

namespace RevisionGrid.Bench.Cluster;

internal static class ClusterCommand
{
    public static Command Create()
    {
        var database = new Option<string>("--database")
        {
            Description = "A PostgreSQL database on this machine, in which to make a scratch schema.",
            Required = true,
        };
        var silos = new Option<int>("--silos") { DefaultValueFactory = _ => 2 }.AcceptOnlyFromAmong("2", "3", "4");
        var trials = new Option<int>("--trials") { DefaultValueFactory = _ => 5 };
        var seconds = new Option<int>("--load-seconds")
        {
            Description = "How long to watch for a false eviction under full load.",
            DefaultValueFactory = _ => 60,
        };
        var cases = new Option<int>("--cases") { DefaultValueFactory = _ => 200_000 };

        var failover = new Command("failover", "How soon every site answers after a silo is killed or frozen.")
        {
            database,
            silos,
            trials,
            seconds,
        };
        failover.SetAction(
            (parsed, _) =>
                Failover.Run(
                    parsed.GetRequiredValue(database),
                    parsed.GetValue(silos),
                    Math.Max(1, parsed.GetValue(trials)),
                    TimeSpan.FromSeconds(Math.Max(1, parsed.GetValue(seconds)))
                )
        );
        var storage = new Command("storage", "The room that a million cases take.") { database, cases };
        storage.SetAction(
            async (parsed, _) =>
                Console.WriteLine(await StorageSize.Run(parsed.GetRequiredValue(database), Math.Max(1, parsed.GetValue(cases))))
        );
        return new("cluster", "Measure the figures of docs/operations.md. Build in Release.") { failover, storage };
    }
}
