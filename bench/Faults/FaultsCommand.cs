using System.CommandLine;
using RevisionGrid.Bench.Speed;

namespace RevisionGrid.Bench.Faults;

internal static class FaultsCommand
{
    public static Command Create()
    {
        var count = new Option<int>("--faults") { DefaultValueFactory = _ => 1000 };
        var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
        var logs = new Option<string>("--logs") { Description = "A file for the silos' logs." };
        var command = new Command("faults", "Inject faults into two silos and a PostgreSQL of their own, and check every answer.")
        {
            count,
            seed,
            logs,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                var run = new FaultRun(parsed.GetValue(count), parsed.GetValue(seed), TimeSpan.FromSeconds(12), Console.Error.WriteLine);
                Print(await run.Run(parsed.GetValue(logs)));
            }
        );
        return command;
    }

    private static void Print(FaultReport report)
    {
        var faults = new Table($"{report.Injected.Count} faults, and every check passed", "fault", "injected");
        report.Injected.Order().CountBy(kind => kind).ToList().ForEach(kind => faults.Add(kind.Key, kind.Value));
        var totals = new Table("Traffic", "what", "count");
        report.Totals.ToList().ForEach(total => totals.Add(total.What, (int)total.Count));
        Console.WriteLine($"{faults}\n{totals.Add("problems that verify reported before repair", report.UnreadDamage)}");
    }
}
