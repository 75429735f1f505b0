using System.Xml.Linq;
using RevisionGrid.Bench.Experiments;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Experiments;

/// <summary>A small run of the published experiments, on seeds of its own, that holds the methods to their order.</summary>
public sealed class ExperimentTests
{
    private static readonly PaperEffort Small = new()
    {
        HeldOutCases = 500,
        ScoreEvery = 25,
        RefitChallengerEvery = 100,
        ChallengerTrees = 150,
    };

    private static readonly Lazy<List<Track>> Paper = new(() =>
        [
            .. Enumerable.Range(2001, 2).SelectMany(seed => new PaperScenarios(PaperShift.Subgroups, seed, Small).All()),
            .. Enumerable.Range(2001, 3).SelectMany(seed => new PaperScenarios(PaperShift.InitialShift, seed, Small).All()),
        ]
    );

    [Theory]
    [InlineData("1: score only")]
    [InlineData("1: subgroup-aware")]
    [InlineData("2: Initial Shift")]
    [InlineData("3: Initial Shift, All-Refit")]
    [InlineData("3: Initial Shift, Subset-Refit")]
    public void InThePapersScenariosBayesianRevisionBeatsLockingAndAdam(string experiment)
    {
        var tracks = Paper.Value.FindAll(track => track.Experiment == experiment);
        var (loss, eci) = (Means(tracks, score => score.LogLoss), Means(tracks, score => score.Eci));

        foreach (var method in (string[])["BLR", "MarBLR", "auto"])
        {
            Assert.True(loss[method] < Math.Min(loss["locked"], loss["Adam"]), $"{method}: {string.Join(", ", loss)}");
            Assert.True(eci[method] < eci["locked"] && eci["locked"] < eci["original"], $"{method}: {string.Join(", ", eci)}");
        }

        Assert.InRange(loss["auto"] / Math.Min(loss["BLR"], loss["MarBLR"]), 0.95, 1.05);
    }

    [Fact]
    public void RevisionRaisesAucAndSurvivesAChallengerThatFails()
    {
        var revision = Means(Paper.Value.Where(track => track.Experiment == "2: Initial Shift"), score => score.Auc);
        var failing = Means(Paper.Value.Where(track => track.Experiment.EndsWith("Subset-Refit", StringComparison.Ordinal)), score =>
            score.Auc
        );

        Assert.True(revision["BLR"] > revision["locked"] + 0.02);
        Assert.True(failing["auto"] > failing["challenger"] + 0.02);
    }

    [
        Theory,
        InlineData("creeping", false),
        InlineData("creeping", true),
        InlineData("suddenly broken", false),
        InlineData("suddenly broken", true),
        InlineData("passing surge", false)
    ]
    public void AutoIsWellAheadWhereALongStreamChanges(string stream, bool late)
    {
        var excess = Means(Enumerable.Range(2001, 3).SelectMany(seed => HospitalStreams.Run(stream, late, seed)), score => score.Excess);

        Assert.True(
            excess["auto"] < 0.7 * Math.Min(excess["BLR"], excess["MarBLR"]) && excess["auto"] < excess["locked"],
            string.Join(", ", excess)
        );
    }

    [Fact]
    public void WhereTheModelIsRightAutoCostsLessThanItsBound()
    {
        var excess = Means(Enumerable.Range(2001, 3).SelectMany(seed => HospitalStreams.Run("right", late: false, seed)), score =>
            score.Excess
        );

        Assert.InRange(excess["auto"], excess["locked"], AutoMethod.Bound(10_000) / 10_000);
    }

    [Fact]
    public void AlarmsFindAChangeLongBeforeTheyRingFalsely()
    {
        var random = Seeds.For("alarms", 2001);
        var risks = AlarmsCommand.Risks(0.1, random);
        double Events(double oddsRatio, int runs) =>
            Enumerable.Range(0, runs).Average(_ => AlarmsCommand.ExpectedEventsToRing(risks, oddsRatio, random));

        Assert.InRange(Events(1, 60), 2500, 6000);
        Assert.InRange(Events(2, 300), 18, 30);
        Assert.InRange(Events(0.5, 300), 35, 56);
    }

    [Fact]
    public void ScoresAreExactOnAKnownCurve()
    {
        double[] truth = [0.1, 0.1, 0.9, 0.9];

        var score = Score.Of([0.2, 0.2, 0.6, 0.6], truth);

        Assert.Equal(100 * ((0.1 * 0.1) + (0.3 * 0.3)) / 2, score.Eci, 1e-9);
        Assert.Equal(0.9, score.Auc, 1e-12);
        Assert.Equal(0, Score.Of(truth, truth).Excess, 1e-12);
    }

    [Fact]
    public void TheResultsMakeTablesAndWellFormedFigures()
    {
        using var tables = new StringWriter();

        ResultTables.Write(tables, Paper.Value);

        Assert.Matches(@"\| 2: Initial Shift \| \d\.\d{3} ± \d", tables.ToString());
        Assert.DoesNotContain("NaN", tables.ToString());
        var figures = new ResultFigures(Paper.Value).All().ToDictionary();
        Assert.Equal(6, XDocument.Parse(figures["paper-calibration.svg"]).Descendants().Count(element => element.Name.LocalName == "g"));
        Assert.All(figures.Values, svg => Assert.DoesNotContain("NaN", svg));
    }

    private static Dictionary<string, double> Means(IEnumerable<Track> tracks, Func<Score, double> figure) =>
        tracks.GroupBy(track => track.Method).ToDictionary(method => method.Key, method => method.Average(track => track.Average(figure)));
}
