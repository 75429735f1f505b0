using System.CommandLine;
using RevisionGrid.Bench.Experiments;
using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Networks;

internal static class NetworksCommand
{
    private const string Alerts = "alerts";

    public static Command Create()
    {
        var replicates = new Option<int>("--replicates") { DefaultValueFactory = _ => 10 };
        var firstSeed = new Option<int>("--first-seed")
        {
            Description = "The published results start at 1. Try changes on other seeds.",
            DefaultValueFactory = _ => 1,
        };
        var command = new Command("networks", "Every method on simulated networks of 12 and 100 sites. Prints Markdown tables.")
        {
            replicates,
            firstSeed,
        };
        command.SetAction(parsed =>
        {
            foreach (var sites in (int[])[12, 100])
            {
                var seeds = Enumerable.Range(parsed.GetValue(firstSeed), Math.Max(2, parsed.GetValue(replicates)));
                var runs = (from name in Network.Truths.Keys from seed in seeds select (name, seed))
                    .AsParallel()
                    .AsOrdered()
                    .Select(job => Run.Of(job.name, sites, job.seed))
                    .ToList();
                Write(
                    $"Avoidable loss per 1,000 cases, {sites} sites",
                    runs,
                    run => run.Loss,
                    values => Interval.Number(values.Average(), 2)
                );
                Write(
                    $"Paired with hierarchical, {sites} sites",
                    runs,
                    run => run.Loss.ToDictionary(one => one.Key, one => one.Value - run.Loss["hierarchical"]),
                    values => Interval.Of(values).Text(2)
                );
                Write(
                    $"95% intervals that hold the true risk, in percent, {sites} sites",
                    runs,
                    run => run.Coverage,
                    values => Interval.Number(100 * values.Average(), 0)
                );
                Write(
                    $"Alerts for the whole network in three years, {sites} sites",
                    runs,
                    run => new() { [Alerts] = run.Alerts },
                    values => Interval.Number(values.Average(), 1)
                );
            }
        });
        return command;
    }

    private static void Write(
        string title,
        List<Run> runs,
        Func<Run, Dictionary<string, double>> figures,
        Func<IEnumerable<double>, string> cell
    )
    {
        var columns = figures(runs[0]).Keys.ToList();
        Console.WriteLine($"{title}:\n\n| | {string.Join(" | ", columns)} |\n|---|{string.Concat(columns.Select(_ => "---:|"))}");
        foreach (var network in runs.GroupBy(run => run.Name, figures))
        {
            Console.WriteLine(
                $"| {network.Key} | {string.Join(" | ", columns.Select(column => cell(network.Select(run => run[column]))))} |"
            );
        }

        Console.WriteLine();
    }

    private sealed record Run(string Name, Dictionary<string, double> Loss, Dictionary<string, double> Coverage, int Alerts)
    {
        public static Run Of(string name, int sites, int seed)
        {
            var cases = Network.Simulate(name, sites, seed);
            var replays = new[]
            {
                RevisionMethod.Blr,
                RevisionMethod.Marblr,
                RevisionMethod.Auto,
                RevisionMethod.Hierarchical,
            }.ToDictionary(method => ContractJson.Name(method), method => new NetworkReplay(method, cases));
            (string Method, RevisedRisk[] Risks)[] all =
            [
                ("locked", Array.ConvertAll(cases, one => new RevisedRisk(LogOdds.Sigmoid(one.Logit), double.NaN, double.NaN))),
                ("Platt", Recalibrator.Run(cases, isPooled: false, () => new OnlinePlatt())),
                ("Platt, pooled", Recalibrator.Run(cases, isPooled: true, () => new OnlinePlatt())),
                ("refit", Recalibrator.Run(cases, isPooled: false, () => new QuarterlyRefit())),
                ("refit, pooled", Recalibrator.Run(cases, isPooled: true, () => new QuarterlyRefit())),
                .. replays.Select(replay => (replay.Key, replay.Value.Risks)),
            ];
            var held = all.Select(one =>
                (
                    one.Method,
                    Held: cases
                        .Zip(one.Risks)
                        .Where(pair => pair.First.IsJudged && double.IsFinite(pair.Second.Lower))
                        .Select(pair => pair.First.Risk >= pair.Second.Lower && pair.First.Risk <= pair.Second.Upper ? 1.0 : 0)
                        .ToList()
                )
            );
            return new(
                name,
                all.ToDictionary(one => one.Method, one => Network.AvoidableLoss(cases, one.Risks.Select(risk => risk.Risk))),
                held.Where(one => one.Held.Count > 0).ToDictionary(one => one.Method, one => one.Held.Average()),
                replays["hierarchical"].Alerts.Count
            );
        }
    }
}
