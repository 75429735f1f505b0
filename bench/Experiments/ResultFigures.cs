namespace RevisionGrid.Bench.Experiments;

/// <summary>The paper's kinds of figure. Every line is a mean over the replicates.</summary>
internal sealed class ResultFigures(IReadOnlyList<Track> tracks)
{
    public IEnumerable<(string File, string Svg)> All()
    {
        string[] paper = Experiments("1", "2", "3"),
            hospital = Experiments("Hospital"),
            copd = Experiments("Simulated COPD");

        // The unrevised scores are so badly calibrated that they would flatten every other line.
        yield return (
            "paper-eci.svg",
            SvgFigure.Draw(
                "ECI over time in the paper's scenarios (simulated; lower is better)",
                3,
                [.. paper.Select(name => OverTime(name, "ECI", c => c.Score.Eci, withRaw: false))]
            )
        );
        yield return (
            "paper-auc.svg",
            SvgFigure.Draw(
                "AUC over time in the paper's scenarios (simulated; higher is better)",
                3,
                [.. paper.Select(name => OverTime(name, "AUC", c => c.Score.Auc, withRaw: true))]
            )
        );
        yield return (
            "paper-calibration.svg",
            SvgFigure.Draw(
                "Calibration at the last step of scenario 1 (simulated; the diagonal is perfect)",
                3,
                [
                    .. Experiments("1")
                        .SelectMany(name =>
                            tracks.First(track => track.Experiment == name).Calibration.Keys.Select(group => Calibration(name, group))
                        ),
                ]
            )
        );
        yield return (
            "paper-coefficients.svg",
            SvgFigure.Draw(
                "Coefficient paths in scenario 3, where Subset-Refit fails at step 100 (simulated)",
                3,
                [
                    .. Experiments("3: Decay")
                        .SelectMany(name =>
                            (Panel[])
                                [
                                    OverTime(name, "intercept", c => c.Coefficients[0], withRaw: false),
                                    OverTime(name, "weight on the original", c => c.Coefficients[1] - c.Coefficients[2], withRaw: false),
                                    OverTime(name, "weight on the challenger", c => c.Coefficients[2], withRaw: false),
                                ]
                        ),
                ]
            )
        );
        yield return (
            "hospital-streams.svg",
            SvgFigure.Draw(
                "Log loss above the true risks' in long streams of rare events (simulated; lower is better)",
                3,
                [
                    .. hospital
                        .Where(name =>
                            !name.EndsWith(HospitalStreams.Late, StringComparison.Ordinal)
                            || name.Contains("broken", StringComparison.Ordinal)
                        )
                        .Select(name => OverTime(name, "excess per 1,000 cases", c => 1000 * c.Score.Excess, withRaw: false)),
                ]
            )
        );
        yield return (
            "copd-stand-in.svg",
            SvgFigure.Draw(
                "A simulated stand-in for the COPD study",
                3,
                [
                    .. copd.Select(name => OverTime(name, "ECI", c => c.Score.Eci, withRaw: false)),
                    .. copd.Select(name => OverTime(name, "AUC", c => c.Score.Auc, withRaw: true)),
                ]
            )
        );
    }

    private static string Title(string experiment) => char.IsDigit(experiment[0]) ? $"Scenario {experiment}" : experiment.Split(": ")[1];

    private static Point[] Mean(IEnumerable<IEnumerable<Point>> replicates) =>
        [
            .. replicates
                .SelectMany(points => points.Index())
                .GroupBy(point => point.Index, point => point.Item)
                .Select(same => new Point(same.Average(p => p.X), same.Average(p => p.Y))),
        ];

    private string[] Experiments(params string[] prefixes) =>
        [
            .. tracks
                .Select(track => track.Experiment)
                .Distinct()
                .Where(name => prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal))),
        ];

    private IEnumerable<IGrouping<string, Track>> Methods(string experiment) =>
        tracks.Where(track => track.Experiment == experiment && track.Method != PlugInReviser.Label).GroupBy(track => track.Method);

    private Panel OverTime(string experiment, string label, Func<Checkpoint, double> figure, bool withRaw) =>
        new(
            Title(experiment),
            "cases",
            label,
            [
                .. Methods(experiment)
                    .Where(method => withRaw || method.Key is not ("original" or "challenger"))
                    .Select(method => new Line(
                        method.Key,
                        Mean(method.Select(track => track.Checkpoints.Select(c => new Point(c.Step, figure(c)))))
                    )),
            ]
        );

    private Panel Calibration(string experiment, string group) =>
        new(
            $"{experiment[3..]}: {group}",
            "predicted risk",
            "true risk",
            [.. Methods(experiment).Select(method => new Line(method.Key, Mean(method.Select(track => track.Calibration[group]))))],
            Diagonal: true
        );
}
