using MathNet.Numerics.Distributions;

namespace RevisionGrid.Revision.Tests;

public sealed class MonthSummaryTests
{
    private const string FirstFormat =
        "AgSamZmZmZm5PwAAAAAAANA/BAQAZmZmZmZm5j8ERQJSAgQAAgoCkeNze0L3B0AGAQBeBAJmZmZmZmbmPzON7fdBwAlAuB6F61G48j8AAAAAAAAAAAICAgDJEQJW5hQCkh"
        + "NgBAJmZmZmZmbWP+sHnOeRFfQ/hOtRuB6F3z+4uLfXX0j/PwACAALHFwLXEeYQAo8aYAQCzMzMzMzM7D+uC5e6TPYAQDIzMzMzM+s/fBmqtqlP8z8CAgIC4QYCjxr+CQKS"
        + "EwQCVAICmpmZmZmZuT8VVbW7sWsCQOxRuB6F6+k/AAAAAAAAAAAAAgAAyRECVlYCAjMzMzMzM9M/Iae9/HhD8z9bj8L1KFzfP3wZqrapT/M/AAIAAuEGAo8aAAQEVgIAMz"
        + "MzMzMz4z934ODwQFLtPwrXo3A9Ctc/AAAAAAAAAAACAAIAnAMCkhNWAgCamZmZmZmpPz4ZzFsdQ6o/fBSuR+F6ZD94PhtCbPHnPwAAAADHFwLXEVYCADMzMzMzM+M/d+Dg"
        + "8EBS7T8K16NwPQrXPwAAAAAAAAAAAgACAJwDApIT";

    private static readonly RevisionModel Model = ModelWith(0.1, 0.25);

    [Theory]
    [InlineData(60, 1.0, 15)]
    [InlineData(800, 1.0, 2)]
    [InlineData(3000, 0.1, 15)]
    [InlineData(3000, 3.0, 15)]
    [InlineData(40_000, 1.0, 15)]
    public void MergedBinsAgreeWithRows(int count, double spread, int digits)
    {
        var cases = Simulate(count, spread, digits);
        var merged = new MonthSummary(Model);
        foreach (var month in cases.Chunk(count / 7))
        {
            merged.MergeBytes(Summarise(month).ToBytes());
        }

        AssertAgree(Rows(cases, risks => risks.Original), merged.Figures(Series.Original));
        AssertAgree(Rows(cases, risks => risks.Revised), merged.Figures(Series.Revised));
        AssertAgree(Rows(cases, risks => risks.Served), merged.Figures(Series.Served));
        AssertAgree(Rows([.. cases.Where(c => c.Inputs[2] == 1)], risks => risks.Revised), merged.Figures(Series.Revised, new(2, 1)));
        Assert.Equal(Rows(cases, risks => risks.Locked).LogLoss.Value * count, merged.Totals.LossLocked, 1e-7);
    }

    [Fact]
    public void AChangeWithNegativeCountsUndoesCases()
    {
        var cases = Simulate(400);
        var change = new MonthSummary(Model);
        foreach (var (inputs, risks, outcome) in cases[300..])
        {
            change.Measure(inputs, risks, outcome, -1);
            change.AddOutcome(treated: false, -1);
        }

        change.Measure(cases[0].Inputs, cases[0].Risks, cases[0].Outcome, -1);
        change.Measure(cases[0].Inputs, cases[0].Risks, !cases[0].Outcome);
        var summary = Summarise(cases);
        summary.Merge(change);

        cases[0].Outcome = !cases[0].Outcome;
        var expected = Summarise(cases[..300]).Figures(Series.Served, new(2, 1));
        Assert.Equal(expected.Auc, summary.Figures(Series.Served, new(2, 1)).Auc);
        AssertAgree(Rows(cases[..300], risks => risks.Served), summary.Figures(Series.Served));
        Assert.Equal((400, 300), (summary.Feed.Cases, summary.Feed.Outcomes));
    }

    [Fact]
    public void MissingValuesAndUnknownLevelsAreCountedAndMeasuredTogether()
    {
        var summary = Summarise([
            ([double.NaN, 500, 7], Same(0.1), true),
            ([0.2, double.NaN, double.NaN], Same(0.2), false),
            ([0.2, 3, 0], Same(0.3), false),
        ]);

        Assert.Equal([1, 1, 1], Enumerable.Range(0, 3).Select(summary.Feed.Missing));
        Assert.Equal([0, 0, 1], Enumerable.Range(0, 3).Select(summary.Feed.Unknown));
        Assert.Equal(2, summary.Figures(Series.Served, new(2, 2)).Cases);
        Assert.Equal(0.2, summary.Feed.ScoreQuantile(0.5), 0.006);
    }

    [Fact]
    public void OneScoreThroughoutIsStillOneScoreInBins()
    {
        var figures = Summarise([.. Enumerable.Range(0, 70).Select(i => (new double[3], Same(0.137), i % 7 == 0))]).Figures(Series.Served);

        Assert.Equal(0.5, figures.Auc.Value);
        Assert.Equal("Every case has the same risk.", figures.Undefined["slope"]);
    }

    [Fact]
    public void ASummaryStoredUnderOtherThresholdsIsStillCounted()
    {
        var cases = Simulate(500, digits: 2);
        var summary = new MonthSummary(ModelWith(0.25, 0.3));

        summary.MergeBytes(Summarise(cases).ToBytes(), subgroups: false);

        Assert.Equal(
            Metrics.Of([.. cases.Select(c => c.Risks.Original)], [.. cases.Select(c => c.Outcome)], [0.25, 0.3]).Thresholds,
            summary.Figures(Series.Original).Thresholds
        );
    }

    [Fact]
    public void TheFirstFormatStaysReadable()
    {
        var expected = Summarise([([0.2, 60, 1], new(0.1, 0.1, 0.3, 0.3), true), ([double.NaN, 70, 5], new(0.6, 0.5, 0.05, 0.6), false)]);
        var read = new MonthSummary(Model);

        read.MergeBytes(Convert.FromBase64String(FirstFormat));

        Assert.Equal((2, 1, 1), (read.Feed.Cases, read.Feed.Missing(0), read.Feed.Unknown(2)));
        Assert.Equal(expected.Totals.LossServed, read.Totals.LossServed, 1e-12);
        Assert.Equal(expected.Bins(Series.Revised).Points().Logits, read.Bins(Series.Revised).Points().Logits);
        Assert.Equal(expected.Figures(Series.Served, new(2, 1)).Thresholds, read.Figures(Series.Served, new(2, 1)).Thresholds);
    }

    [Fact]
    public void ALaterFormatOrACutSummaryIsRefused()
    {
        var bytes = Summarise(Simulate(3)).ToBytes();

        // Cut just before an added field, it is an earlier release's summary, which its site makes again.
        bool IsRefused(int length) =>
            Record.Exception(() => new MonthSummary(Model).MergeBytes(bytes.AsSpan(0, length))) is InvalidDataException;
        var readable = Enumerable.Range(0, bytes.Length).Where(length => !IsRefused(length)).ToArray();
        Assert.Equal(StoredSummary.AddedFields, readable.Length);
        Assert.All(readable, length => Assert.True(new StoredSummary(bytes.AsSpan(0, length), feed: null).IsOutdated));
        Assert.Contains(
            "format 2",
            Assert.Throws<InvalidDataException>(() => new MonthSummary(Model).MergeBytes([4, .. bytes[1..]])).Message
        );
    }

    private static RevisionModel ModelWith(params double[] thresholds) =>
        new(
            new ModelSpec
            {
                Challengers = ["refit"],
                Variables =
                [
                    new()
                    {
                        Name = "age",
                        Center = 60,
                        Scale = 10,
                    },
                    new()
                    {
                        Name = "sex",
                        Levels = ["female", "male"],
                        Use = VariableUse.Monitor,
                    },
                ],
                Thresholds = thresholds,
            }
        );

    private static CaseRisks Same(double risk) => new(risk, risk, risk, risk);

    private static (double[] Inputs, CaseRisks Risks, bool Outcome)[] Simulate(int count, double spread = 1, int digits = 15)
    {
        var random = new Random(count);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                {
                    var logit = Normal.Sample(random, -1.5, spread);
                    var (original, revised) = (Math.Round(LogOdds.Sigmoid(logit), digits), LogOdds.Sigmoid((0.8 * logit) + 0.2));
                    return (
                        new double[] { 0.1, 60, i % 3 },
                        new CaseRisks(original, original / 2, revised, i % 5 == 0 ? original : revised),
                        random.NextDouble() < revised
                    );
                }),
        ];
    }

    private static MonthSummary Summarise((double[] Inputs, CaseRisks Risks, bool Outcome)[] cases)
    {
        var summary = new MonthSummary(Model);
        foreach (var (inputs, risks, outcome) in cases)
        {
            summary.AddCase(risks.Original, inputs);
            summary.AddOutcome(treated: false);
            summary.Measure(inputs, risks, outcome);
        }

        return summary;
    }

    private static MetricSet Rows((double[] Inputs, CaseRisks Risks, bool Outcome)[] cases, Func<CaseRisks, double> series) =>
        Metrics.Of([.. cases.Select(c => series(c.Risks))], [.. cases.Select(c => c.Outcome)], Model.Spec.Thresholds);

    private static void AssertAgree(MetricSet rows, MetricSet bins)
    {
        Assert.Equal((rows.Cases, rows.Events), (bins.Cases, bins.Events));
        Assert.Equal(rows.Thresholds, bins.Thresholds);
        Assert.Equal(rows.LogLoss.Value, bins.LogLoss.Value, 1e-12);
        Assert.Equal(rows.Brier.Value, bins.Brier.Value, 1e-12);
        Assert.Equal(rows.OeRatio.Value, bins.OeRatio.Value, 1e-12);
        Assert.Equal(rows.Intercept.Value, bins.Intercept.Value, 0.005);
        Assert.Equal(rows.Slope.Value, bins.Slope.Value, 0.005);
        Assert.Equal(rows.Auc.Value, bins.Auc.Value, 0.005);
        Assert.Equal(rows.Ici.Value, bins.Ici.Value, 0.005);
    }
}
