using System.CommandLine;

namespace RevisionGrid.Bench.Speed;

internal static class SpeedCommand
{
    private static readonly Dictionary<string, Func<string?, Task<Table>>> Benchmarks = new()
    {
        ["kernel"] = _ =>
            Task.FromResult(
                KernelBench
                    .Run()
                    .Aggregate(
                        new Table("Predict and learn one case", "method", "d", "µs", "bytes allocated", "plain MathNet µs", "times faster"),
                        (table, row) =>
                            table.Add(row.Method, row.Dimension, row.Microseconds, row.Bytes, row.PlainMicroseconds, row.Speedup)
                    )
            ),
        ["replay"] = async _ =>
            (await ReplaySpeed.Run()).Aggregate(
                new Table("`replay --json` at 100 sites", "cases", "seconds", "core seconds", "peak MB"),
                (table, row) => table.Add(row.Cases, row.Seconds, row.CoreSeconds, row.PeakMegabytes)
            ),
        ["predictions"] = ServingSpeed.Predictions,
        ["batches"] = ServingSpeed.Batches,
        ["many-sites"] = _ => ServingSpeed.ManySites(),
        ["large-site"] = _ => ServingSpeed.LargeSite(),
        ["dashboard"] = _ => DashboardSpeed.Run(),
    };

    public static Command Create()
    {
        var only = new Argument<string[]>("benchmark")
        {
            Description = "Which to run. The default is all.",
            Arity = ArgumentArity.ZeroOrMore,
        }.AcceptOnlyFromAmong([.. Benchmarks.Keys]);
        var database = new Option<string>("--database")
        {
            Description = "A scratch PostgreSQL database on this machine, to measure beside SQLite.",
        };
        var command = new Command("speed", "Measure speed and memory, and print the tables of docs/performance.md. Build in Release.")
        {
            only,
            database,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                foreach (var name in parsed.GetValue(only) is [_, ..] chosen ? chosen : [.. Benchmarks.Keys])
                {
                    Console.WriteLine(await Benchmarks[name](parsed.GetValue(database)));
                }
            }
        );
        return command;
    }
}
