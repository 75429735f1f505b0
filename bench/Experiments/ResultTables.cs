namespace RevisionGrid.Bench.Experiments;

/// <summary>The results as Markdown: means over replicates with 95% intervals.</summary>
internal static class ResultTables
{
    private static readonly string[] Methods = ["original", "challenger", "locked", "Adam", "cumulative", "BLR", "MarBLR", "auto"];

    public static void Write(TextWriter output, IReadOnlyList<Track> tracks)
    {
        foreach (
            var study in tracks.GroupBy(track =>
                char.IsDigit(track.Experiment[0]) ? "The paper's scenarios" : track.Experiment.Split(':')[0]
            )
        )
        {
            var rare = !char.IsDigit(study.First().Experiment[0]);
            output.WriteLine($"## {study.Key} ({study.Select(track => track.Seed).Distinct().Count()} replicates)");
            Figure(output, "aECI", study, track => track.Average(score => score.Eci), rare ? 4 : 3);
            for (var group = 0; group < 2 && !rare; group++)
            {
                Figure(
                    output,
                    $"aECI in group {"AB"[group]}",
                    study.Where(track => track.Calibration.Count > 1),
                    track => track.Checkpoints.Average(c => c.GroupEci[group]),
                    3
                );
            }

            Figure(output, "aAUC", study, track => track.Average(score => score.Auc), 3);
            Figure(output, "Log loss", study, track => track.Average(score => score.LogLoss), rare ? 4 : 3);
            Figure(
                output,
                "Log loss above the true risks', per 1,000 cases",
                study,
                track => 1000 * track.Average(score => score.Excess),
                rare ? 2 : 1
            );
            Paired(output, "Paired differences in aECI", study, track => track.Average(score => score.Eci), rare ? 4 : 3);
            Paired(
                output,
                "Paired differences in log loss, per 1,000 cases",
                study,
                track => 1000 * track.Average(score => score.LogLoss),
                2
            );
            Table(
                output,
                "Auto against the better of BLR and MarBLR, in % of that one's figure",
                ["log loss", "aAUC", "aECI", "plug-in BLR's aECI"],
                study,
                own =>
                    [
                        Gap(own, "auto", score => score.LogLoss),
                        Gap(own, "auto", score => -score.Auc),
                        Gap(own, "auto", score => score.Eci),
                        Gap(own, PlugInReviser.Label, score => score.Eci),
                    ]
            );
        }
    }

    /// <param name="figure">Lower is better.</param>
    private static string Gap(ILookup<string, Track> methods, string method, Func<Score, double> figure)
    {
        double[] Values(string name) => [.. methods[name].Select(track => track.Average(figure))];
        var better = new[] { Values("BLR"), Values("MarBLR") }.MinBy(values => values.Average())!;
        return Interval.Of(Values(method).Zip(better, (a, b) => 100 * (a - b) / better.Average())).Text(1);
    }

    private static void Figure(TextWriter output, string title, IEnumerable<Track> tracks, Func<Track, double> figure, int decimals)
    {
        var methods = Methods.Intersect(tracks.Select(track => track.Method)).ToArray();
        Table(output, title, methods, tracks, own =>
            methods.Select(method => own.Contains(method) ? Interval.Of(own[method].Select(figure)).Text(decimals) : "")
        );
    }

    // Methods share each replicate's cases, so their differences are far more certain than their separate intervals suggest.
    private static void Paired(TextWriter output, string title, IEnumerable<Track> tracks, Func<Track, double> figure, int decimals)
    {
        (string A, string B)[] pairs =
        [
            ("BLR", "locked"),
            ("BLR", "Adam"),
            ("MarBLR", "locked"),
            ("MarBLR", "Adam"),
            ("auto", "locked"),
            ("auto", "Adam"),
            ("auto", "MarBLR"),
        ];
        Table(output, title, [.. pairs.Select(pair => $"{pair.A} − {pair.B}")], tracks, own =>
            pairs.Select(pair => Interval.Of(own[pair.A].Zip(own[pair.B], (a, b) => figure(a) - figure(b))).Text(decimals))
        );
    }

    private static void Table(
        TextWriter output,
        string title,
        string[] columns,
        IEnumerable<Track> tracks,
        Func<ILookup<string, Track>, IEnumerable<string>> cells
    )
    {
        output.WriteLine($"\n{title}:\n\n| | {string.Join(" | ", columns)} |\n|---|{string.Concat(columns.Select(_ => "---:|"))}");
        foreach (var experiment in tracks.GroupBy(track => track.Experiment))
        {
            var name = char.IsDigit(experiment.Key[0]) ? experiment.Key : experiment.Key.Split(": ")[1];
            output.WriteLine(
                $"| {name} | {string.Join(" | ", cells(experiment.OrderBy(track => track.Seed).ToLookup(track => track.Method)))} |"
            );
        }

        output.WriteLine();
    }
}
