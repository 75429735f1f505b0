using MathNet.Numerics.Distributions;
using RevisionGrid.Dashboard.Tables;
using RevisionGrid.Figures;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Views;

public sealed class SubgroupAndThresholdTests
{
    private const int January = 2025 * 12;

    private static readonly RevisionModel Model = new(
        SpecJson.Parse(
            """
            {"thresholds": [0.2], "variables": [
                {"name": "sex", "levels": ["f", "m"], "use": "monitor"}, {"name": "age", "center": 65, "scale": 15, "use": "monitor"}]}
            """
        )
    );

    [Theory]
    [InlineData(49.9, "under 50", 0)]
    [InlineData(50, "50 to under 65", 0)]
    [InlineData(65, "65 to under 80", 0)]
    [InlineData(140, "80 or more", 0)]
    [InlineData(999, "80 or more", 1)]
    [InlineData(-11, "under 50", 1)]
    [InlineData(double.NaN, "", 0)]
    public void ANumberIsBandedAndCountedIfFarOutsideItsScale(double age, string band, long far)
    {
        var summary = new MonthSummary(Model);
        summary.AddCase(0.1, [0, age]);
        summary.Measure([0, age], new(0.1, 0.1, 0.1, 0.1), true);
        var stored = new SummarisedMonths(Model, [SummarisedMonth.Of(January, summary.Totals, summary.ToBytes())], Timeline.Calendar);

        Assert.Equal(["f", band], summary.Subgroups.Select(group => group.NameIn(Model.Spec).Level ?? ""));
        Assert.Equal([null, far], FigureTables.Inputs(stored.Feed(new(January, January), [])).Rows.Select(row => (long?)row[^1].Value));
    }

    [Fact]
    public void AGapIsARatioToTheLargestGroupWithKatzsInterval()
    {
        var summary = new MonthSummary(Model);
        void Add(int sex, double original, double revised, int events, int others)
        {
            summary.Measure([sex, 70], new(original, original, revised, revised), true, events);
            summary.Measure([sex, 70], new(original, original, revised, revised), false, others);
        }

        Add(sex: 1, 0.3, 0.3, events: 60, others: 140);
        Add(sex: 1, 0.05, 0.05, events: 40, others: 760);
        Add(sex: 0, 0.3, 0.3, events: 15, others: 35);
        Add(sex: 0, 0.1, 0.3, events: 15, others: 35);
        Add(sex: 0, 0.05, 0.05, events: 20, others: 380);

        var rows = SubgroupRows.Of(Model.Spec, summary);
        var gaps = rows.Single(row => row.Level == "f").Gaps.ToDictionary(gap => gap.Measure);

        // 15 of 50 against 60 of 100: exp(ln 0.5 ± 1.96 √(1/15 − 1/50 + 1/60 − 1/100)).
        var sensitivity = gaps[GapMeasure.Sensitivity];
        Assert.Equal(0.5, sensitivity.Original.Ratio.Value, 1e-12);
        Assert.Equal(0.3180, sensitivity.Original.Ratio.Lower.Value, 1e-4);
        Assert.Equal(0.7862, sensitivity.Original.Ratio.Upper.Value, 1e-4);
        Assert.Equal(("m", 1, GapChange.Narrowed), (sensitivity.Against, sensitivity.Revised.Ratio.Value, sensitivity.Change));
        Assert.Equal((0.1, 0.2), (gaps[GapMeasure.FlagRate].Original.Own, gaps[GapMeasure.FlagRate].Original.Largest));
        Assert.Equal(GapChange.NoClearGap, gaps[GapMeasure.Ppv].Change);
        Assert.Equal(1.25, gaps[GapMeasure.Oe].Original.Ratio.Value, 1e-9);
        Assert.All(rows.Where(row => row.Level != "f"), row => Assert.Empty(row.Gaps));
    }

    [Theory]
    [InlineData(1.0, 0.5, GapChange.Widened)]
    [InlineData(2.0, 1.5, GapChange.Narrowed)]
    [InlineData(2.0, 1.95, GapChange.Remains)]
    [InlineData(2.0, 0.6, GapChange.Reversed)]
    [InlineData(1.15, 0.9, GapChange.NoClearGap)]
    public void AGapChangesOnlyIfItIsClearAndMovesEnough(double before, double after, GapChange change)
    {
        static Estimate Ratio(double value) =>
            new()
            {
                Value = value,
                Lower = value / 1.2,
                Upper = value * 1.2,
            };

        Assert.Equal(change, Gaps.ChangeOf(Ratio(before), Ratio(after)));
    }

    [Fact]
    public void TheMatchingThresholdsKeepTheWorkloadOrTheSensitivityOfTheRows()
    {
        var (random, months) = (new Random(6), new Dictionary<int, MonthSummary>());
        List<(double Original, double Revised, bool Outcome)> rows = [];
        for (var time = new DateTime(2025, 1, 25, 0, 0, 0, DateTimeKind.Utc); time.Month < 5 || time.Day < 3; time = time.AddMinutes(30))
        {
            var (logit, known) = (Normal.Sample(random, -2.5, 1), Normal.Sample(random, 0, 0.7));
            var (original, revised) = (LogOdds.Sigmoid(logit + 0.8), LogOdds.Sigmoid(logit + known));
            rows.Add((original, revised, random.NextDouble() < revised));
            months.TryAdd(time.Month, new(Model));
            months[time.Month].AddCase(original, [0, 70]);
            months[time.Month].Measure([0, 70], new(original, original, revised, revised), rows[^1].Outcome);
        }

        var summarised = months.Select(month => SummarisedMonth.Of(January + month.Key - 1, month.Value));
        var accuracy = new SummarisedMonths(Model, [.. summarised], Timeline.Calendar).Accuracy();
        var choice = Assert.Single(accuracy.Choices, one => one.InSpec);
        var flaggedToday = rows.FindAll(row => row.Original >= 0.2);
        var table = ChoiceTable.Of(accuracy, [choice]);

        Assert.InRange(rows.Count(row => row.Revised >= choice.SameWorkload.Threshold) - flaggedToday.Count, -5, 15);
        Assert.InRange(
            rows.Count(row => row.Outcome && row.Revised >= choice.SameSensitivity.Threshold) - flaggedToday.Count(row => row.Outcome),
            -1,
            3
        );
        Assert.True(choice.SameWorkload.Threshold < choice.SameSensitivity.Threshold && choice.SameSensitivity.Threshold < 0.2);
        Assert.Equal(48.0 * 7 * flaggedToday.Count / rows.Count, (double)table.Rows[0][2].Value, 1e-9);
        Assert.Equal(flaggedToday.Sum(row => row.Outcome ? 1 : -0.25) / rows.Count, choice.Original.NetBenefit.Value, 1e-12);
        Assert.DoesNotContain(accuracy.Choices, one => one.Revised.Counts?.Flagged is > 0 and < 10);
    }
}
