using RevisionGrid.Revision;
using RevisionGrid.Silo.Demo;
using static System.FormattableString;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class ReplayGuardTests : IDisposable
{
    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData(true, @"Hold at 'North', 2025-02-1[12], from 2025-02-11")]
    [InlineData(false, @"Hold at 'North', case 1,0[012]\d, from case (99\d|1,00[01])")]
    public async Task AStuckFeedIsReportedInTextJsonAndReport(bool withTimes, string line)
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, 2400)
            .Select(i =>
            {
                var (site, score) = (i % 2 == 0 ? "North" : "South", random.NextDouble() / 5);
                var outcome = random.NextDouble() < score || (site == "North" && i >= 2000);
                var time = withTimes ? Invariant($"{Start.AddHours(i / 2):s},") : "";
                return Invariant($"{time}{site},{score:0.0000},{(outcome ? 1 : 0)}");
            });
        var file = work.Write("cases.csv", $"{(withTimes ? "time," : "")}site,score,outcome\n{string.Join('\n', rows)}");

        Assert.Matches(line, (await work.Run("replay", file)).Text);
        var json = (await work.Run("replay", file, "--json", "--report", work.PathOf("report.html"))).Json;

        var action = Assert.Single(json.GetProperty("guards").EnumerateArray());
        Assert.Equal(("brokenFeed", "onlyEvents"), (action.GetProperty("kind").GetString(), action.GetProperty("symptom").GetString()));
        Assert.InRange(action.GetProperty("case").GetInt32(), 1001, 1025);
        Assert.Equal(2400, json.GetProperty("learned").GetInt32());
        Assert.Contains("The outcome feed may be stuck", work.Read("report.html"));
    }

    [Fact]
    public async Task AHealthyFileHasNoFindings() =>
        Assert.Empty((await work.Run("replay", Workspace.Sample("cases.csv"), "--json")).Json.GetProperty("guards").EnumerateArray());

    [Theory]
    [InlineData(RevisionMethod.Auto, true)]
    [InlineData(RevisionMethod.Hierarchical, false)]
    public void TheDemosLabChangeAlertsWeeksBeforeAnyAlarm(RevisionMethod method, bool anAlarmRings)
    {
        var today = new DateTimeOffset(Start).AddHours(19);

        var replay = ReplayDemo(RiskModel.Sepsis with { Spec = RiskModel.Sepsis.Spec with { Method = method } }, today);

        var action = Assert.Single(replay.Guards);
        var change = today.UtcDateTime.AddDays(-Ward.LabChangeDaysAgo);
        Assert.Equal((Hospital.LabChange.Name, FeedSymptom.ScoresMoved, false), (action.Site, action.Symptom, action.Hold));
        Assert.InRange(action.Time!.Value, change, change.AddDays(28));
        var alarms = replay.Alarms.Where(alarm => alarm.Site == action.Site).ToList();
        Assert.Equal(anAlarmRings, alarms.Count > 0);
        Assert.All(alarms, alarm => Assert.True(alarm.Time > action.Time.Value.AddDays(14)));
    }

    /// <summary>The demo starts whenever it is run, and the guards cut its cases into days.</summary>
    [Fact]
    public void TheDemosLabChangeAlertsWithinFiveWeeksAtWhateverHourItStarts() => Assert.All(Enumerable.Range(0, 24), hour =>
        {
            var today = new DateTimeOffset(Start).AddHours(hour);
            var change = today.UtcDateTime.AddDays(-Ward.LabChangeDaysAgo);
            var actions = ReplayDemo(RiskModel.Sepsis, today).Guards;
            Assert.InRange(
                Assert.Single(actions, action => action.Site == Hospital.LabChange.Name).Time!.Value,
                change,
                change.AddDays(35)
            );
            Assert.DoesNotContain(actions, action => action.Hold);
        });

    private static ReplayResult ReplayDemo(RiskModel simulated, DateTimeOffset today)
    {
        var model = new RevisionModel(simulated.Spec);
        var (cases, inputs) = (new CaseTable(model.InputNames.Count), new double[model.InputNames.Count]);
        foreach (var stay in Hospital.All.SelectMany(hospital => new Ward(simulated, hospital, today).Until(today)))
        {
            foreach (var item in stay.Scores)
            {
                model.Encode(model.Align(item.Values), inputs);
                cases.Add(item.Site, item.Time?.UtcDateTime, item.Score, inputs, outcome: null, treated: false, item.Episode);
            }

            if (stay.Event is { } reported)
            {
                cases.AddEvent(cases.Count - 1, reported.Time?.UtcDateTime);
            }
        }

        return Replay.Run(model, cases);
    }
}
