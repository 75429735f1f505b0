using MathNet.Numerics.Distributions;

namespace RevisionGrid.Revision.Tests;

public class ShiftWatchTests
{
    private static readonly Dictionary<string, Func<FeedCase, FeedCase>> Moves = new()
    {
        ["lower"] = item => item with { Score = LogOdds.Sigmoid(item.Logit - 1.4) },
        ["flagged"] = item => item.Score is > 0.04 and < 0.1 ? item with { Score = 0.1 + (item.Luck / 1000) } : item,
        ["months"] = item => item with { Age = 12 * item.Age },
        ["default"] = item => item with { Age = 60 },
        ["missing"] = item => item.Luck > 0.7 ? item with { Age = double.NaN } : item,
        ["renamed"] = item => item.Ward == 2 ? item with { Ward = 3 } : item,
    };

    [Theory]
    [InlineData("lower", "ScoresMoved", @"^The mean score was [234]\.?\d?% over the last \d+ cases; before, (9|10)\.?\d?%\.$")]
    [InlineData("flagged", "FlagRateMoved", @"^The share of cases with a score of 10% or more was [5-7]\d\.?\d?% .* before, [23]\d")]
    [InlineData("months", "InputMoved", @"^The mean value of age was [67]\d\d over .* before, (59|60)")]
    [InlineData("default", "InputMoved", @"^The average distance of the value of age from its usual mean was 0\.\d+ .* before, 1\d")]
    [InlineData("missing", "MissingShareMoved", @"^The share of cases with no value of age was [234]\d\.?\d?% .* before, 0%\.$")]
    [InlineData("renamed", "InputMoved", @"^The share of cases (whose ward is c was 0%|with an unknown value of ward was [234]\d)")]
    public void AMaterialMoveAlertsOnceWithBeforeBesideAfter(string move, string symptom, string message)
    {
        var feed = new SimulatedFeed(1);
        feed.Send(2000);
        var start = feed.Now;

        Assert.InRange(feed.Send(4000, Moves[move]) ?? 0, 1, 200);
        var finding = Assert.Single(feed.Findings);
        Assert.Equal((symptom, AlertKind.ScoreShift, false), (finding.Symptom.ToString(), finding.Kind, finding.Hold));
        Assert.Matches(message, finding.Message);
        Assert.InRange(finding.Since, start.AddDays(-5), start);
    }

    [Fact]
    public void AChallengerIsWatchedOnItsOwnScale()
    {
        var guards = new FeedGuards(SimulatedCases.Model("""  "scoreScale": "percent", "challengers": ["refit"]  """));
        var (random, findings) = (new Random(1), new List<FeedFinding>());
        for (var i = 0; i < 1200; i++)
        {
            var risk = LogOdds.Sigmoid(Normal.Sample(random, -2.5, 1));
            guards.ObserveScore(risk, [i < 1000 ? 100 * risk : risk], SimulatedCases.Start.AddHours(i), findings);
        }

        Assert.Matches(@"^The mean value of refit was .* before, (9|10|11)\.?\d?%\.$", Assert.Single(findings).Message);
    }

    [Fact]
    public void AHugeSiteIsNotAlertedForATrivialMoveOrOneWildValue()
    {
        var feed = new SimulatedFeed(2, casesPerDay: 2000);
        feed.Send(30_000);

        Assert.Null(feed.Send(1, item => item with { Age = 1e300 }));
        Assert.Null(feed.Send(60_000, item => item with { Score = LogOdds.Sigmoid(item.Logit + 0.15), Age = item.Age + 2 }));
        Assert.NotNull(feed.Send(10_000, item => item with { Age = item.Age + 12 }));
    }

    [Theory]
    [InlineData(1 / 7.0, 50, 3650)]
    [InlineData(10, 5, 3650)]
    [InlineData(1000, 1, 365)]
    public void ASteadySiteGetsLessThanOneAlertInTenYears(double perDay, int sites, int days)
    {
        var findings = new List<FeedFinding>();
        for (var seed = 0; seed < sites; seed++)
        {
            var feed = new SimulatedFeed(seed, casesPerDay: perDay);
            feed.Send((int)(days * perDay));
            findings.AddRange(feed.Findings);
        }

        Assert.InRange(findings.Count, 0, sites * days / 3650 / 5);
        Assert.DoesNotContain(findings, finding => finding.Hold);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public void LongStaysAreNotMistakenForAChangeAndAWrongScaleIsStillFound(int beds)
    {
        const int steady = 5 * 365 * 4;
        const string keys = """  "outcomeWindowDays": 2, "episodes": {"horizonHours": 6}, "thresholds": [0.02]  """;
        var guards = new FeedGuards(SimulatedCases.Model(keys));
        var (random, findings, patients) = (new Random(beds), new List<FeedFinding>(), new double[beds]);
        for (var round = 0; round < steady + (200 / beds); round++)
        {
            for (var bed = 0; bed < beds; bed++)
            {
                // A stay lasts three days on average, and its scores keep close to the patient's own level.
                patients[bed] = round == 0 || random.Next(12) == 0 ? Normal.Sample(random, -4.5, 0.9) : patients[bed];
                var risk = LogOdds.Sigmoid(Normal.Sample(random, patients[bed], 0.3));
                guards.ObserveScore(round < steady ? risk : risk / 100, [], SimulatedCases.Start.AddHours(6 * round), findings);
            }

            Assert.True(round >= steady || findings.Count == 0, findings.FirstOrDefault()?.Message);
        }

        Assert.Contains(findings, finding => finding is { Symptom: FeedSymptom.WrongScale, Hold: true });
    }
}
