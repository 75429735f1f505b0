using System.CommandLine;

namespace RevisionGrid.Bench.Guards;

internal static class GuardsCommand
{
    public static Command Create()
    {
        var seeds = new Option<int>("--seeds") { Description = "Simulated sites for each figure.", DefaultValueFactory = _ => 100 };
        var command = new Command("guards", "The feed guards' time to detection and false alerts, simulated. Prints Markdown tables.")
        {
            seeds,
        };
        command.SetAction(parsed =>
        {
            var tables = new GuardTables(Console.Out, Math.Max(parsed.GetValue(seeds), 1));
            tables.Accidents();
            tables.HealthyFeeds();
            tables.SteadySites();
        });
        return command;
    }
}
