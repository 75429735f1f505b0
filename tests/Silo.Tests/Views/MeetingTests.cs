using System.Net;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Dashboard.Audit;
using RevisionGrid.Dashboard.Governance;
using RevisionGrid.Dashboard.Reports;
using RevisionGrid.Figures;

namespace RevisionGrid.Silo.Tests.Views;

/// <summary>What a committee reads of simulated sites whose scores break, in alerts, proposals and the pack.</summary>
public sealed class MeetingTests : IAsyncLifetime
{
    private const string Model = "models/sepsis";

    private static readonly DateTimeOffset January = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private static readonly Caller Governor = new()
    {
        Tenant = TestSilo.Tenant,
        Id = "governor",
        Name = "Governor",
        Role = Role.Governor,
    };

    private readonly TestSilo silo = new();
    private int batches;

    public async ValueTask InitializeAsync()
    {
        await silo.InitializeAsync();
        await silo.Admin.Put(Model, """{"thresholds": [0.3]}""");
    }

    public ValueTask DisposeAsync() => silo.DisposeAsync();

    [Fact]
    public async Task AnAlertHasItsSizeAndIsOverOnceALaterMonthIsRightButTheBrokenScoreStaysInView()
    {
        var june = await Feed(shift: 1.6, count: 600);
        var during = Assert.Single((await Pack()).OpenAlerts.Items, course => course.Alert.Kind is AlertKind.UnderPrediction);
        Assert.NotEqual(AlertState.Over, during.State);
        Assert.StartsWith($"In Jun 2026, {june.Sum(item => item.Outcome)} events happened where", AlertWords.What(during));
        Assert.Matches(@"happened .* \d+ outcomes, of cases from 15 Jun 2026", during.Alert.Message);

        await NextMonth(shift: 1.6);
        await silo.Admin.Post<Alert>($"alerts/{during.Alert.Id}/acknowledge", new { note = "The revision has caught up." });
        var pack = await Pack();

        var text = await Text<AlertText>(nameof(AlertText.Course), Assert.Single(pack.HandledAlerts.Items));
        Assert.Matches(@"Over\.</strong> In Jul 2026, \d+ events happened", text);
        Assert.DoesNotContain("are happening", text);
        Assert.True(Assert.Single(pack.BrokenSources).Site is { Site: "north", NeedsAttention: true });
        Assert.Contains("Risks too low: ", await Text<BrokenSources>(nameof(BrokenSources.Sources), pack.BrokenSources));
    }

    [Fact]
    public async Task AnAcknowledgedAlertGoesOnWhileLaterMonthsAreStillWrong()
    {
        await StartInShadow();
        await Feed(shift: 1.6, count: 300);
        var (alert, state) = Assert.Single((await Pack()).OpenAlerts.Items);
        Assert.Equal(AlertState.Continuing, state);
        await silo.Admin.Post<Alert>($"alerts/{alert.Id}/acknowledge", new { note = "Seen." });

        await NextMonth(shift: 1.6);

        var pack = await Pack();
        Assert.Equal(AlertState.Continuing, Assert.Single(pack.HandledAlerts.Items).State);
        Assert.Contains("Clinicians get this score", AlertWords.Served(Assert.Single(pack.BrokenSources)));
    }

    [Fact]
    public async Task AQuietFeedIsOverWhenCasesComeAgain()
    {
        await Feed(shift: 0, count: 20);
        silo.Clock.Advance(TimeSpan.FromDays(10));
        var quiet = Assert.Single((await Pack()).OpenAlerts.Items);
        Assert.Equal((AlertState.Continuing, "No case arrived from 15 Jun 2026 to 25 Jun 2026."), (quiet.State, AlertWords.What(quiet)));

        silo.Clock.Advance(TimeSpan.FromDays(1));
        await Feed(shift: 0, count: 20);

        var pack = await Pack();
        Assert.Equal(AlertState.Over, Assert.Single(pack.OpenAlerts.Items).State);
        Assert.Empty(pack.BrokenSources);
    }

    [Fact]
    public async Task AProposalShowsTheLatestEvidenceAndSaysWhenItsCaseHasPassed()
    {
        await StartInShadow();
        await Feed(shift: 1.6, count: 300);
        Assert.Null(ProposalWords.Doubt(Assert.Single((await Pack()).Proposals.Items)));

        var july = await NextMonth(shift: 0);

        var text = await Text<EvidenceTable>(nameof(EvidenceTable.Case), Assert.Single((await Pack()).Proposals.Items));
        Assert.Contains("600 cases in Jul 2026", text);
        Assert.Contains($">{july.Sum(item => item.Outcome)}<", text);
        Assert.Contains("may have passed", text);
    }

    [Fact]
    public async Task ThePackHoldsDecisionsChangesVerdictsPolicyAndHashesAndFetchesNothing()
    {
        await silo.Admin.Put("models/empty", "{}");
        await StartInShadow();
        await Feed(shift: 1.6, count: 300);
        silo.Clock.Advance(TimeSpan.FromDays(2));
        await silo.Admin.Put($"{Model}/profile", new { owner = "<b>Ward 4</b>", outcomeDefinition = "Sepsis within a day." });

        var html = await PackFile.Html(await Pack(since: silo.Clock.GetUtcNow().AddDays(-1), verify: true));

        var (text, verification) = (WebUtility.HtmlDecode(html), await silo.Admin.AssertVerifies(Model));
        string[] expected =
        [
            "2 models, with 1 proposal to decide",
            "Go live",
            "Events missed",
            "Profile changed",
            "Sepsis within a day.",
            "answer-text\">Risks too low",
            "New sites start in: Shadow.",
            "This model has no cases yet.",
            verification.JournalHash,
            verification.AuditHash,
        ];
        Assert.All(expected, part => Assert.Contains(part, text));
        Assert.DoesNotContain("Policy changed", text);
        Assert.DoesNotMatch("<b>Ward|<script|<link|src=|href=", html);
    }

    [Fact]
    public async Task AViewerOfOneSiteGetsNoOtherSiteAndNoVerification()
    {
        await Feed(shift: 1.6, count: 300);
        await silo.Admin.Feed(Model, SimulatedCases.Make(99, 50, site: "south"));
        var (viewer, packs) = (Governor with { Role = Role.Viewer, Site = "south" }, silo.Services.GetRequiredService<MeetingPacks>());

        var html = await PackFile.Html(await packs.Make(viewer, January, verify: false));

        Assert.Contains("covers only south", html);
        Assert.DoesNotContain("north", html);
        Assert.Equal(ErrorKind.Forbidden, (await Assert.ThrowsAsync<RevisionGridException>(() => packs.Make(viewer, January, true))).Kind);
    }

    [Fact]
    public void EveryKindOfAlertHasAnIconAndAnUnknownOneFails()
    {
        Assert.All(Enum.GetValues<AlertKind>(), kind => Assert.NotEmpty(AlertItem.IconOf(kind)));
        Assert.Throws<ArgumentOutOfRangeException>(() => AlertItem.IconOf((AlertKind)99));
    }

    [Fact]
    public async Task ARepairShowsWhatWasLostAndEveryProblemThatRemains()
    {
        var result = new RepairResult
        {
            Checked = 3,
            Repaired =
            [
                new()
                {
                    Site = "north",
                    Detail = "Rebuilt the cases.",
                    LostEntries = 4,
                    IdsToResend = ["c7"],
                },
            ],
            Remaining = [new("south", 5, "c2", "First."), new("west", 9, null, "Second.")],
        };

        var text = await Text<RepairOutcome>(nameof(RepairOutcome.Result), result);

        string[] expected =
        [
            "Rebuilt the cases.",
            "lost: 4",
            "c7",
            "south, journal entry 5, case c2: First.",
            "west, journal entry 9: Second.",
        ];
        Assert.All(expected, part => Assert.Contains(part, text));
    }

    private static async Task<string> Text<T>(string parameter, object value)
        where T : Microsoft.AspNetCore.Components.IComponent => WebUtility.HtmlDecode(await ReportFile.Render<T>(parameter, value));

    private Task<Reply> StartInShadow() => silo.Admin.Put($"{Model}/policy", new { newSiteMode = "shadow", reason = "A trial." });

    private async Task<List<SimulatedCase>> Feed(double shift, int count)
    {
        var cases = SimulatedCases.Make(++batches, count, shift);
        await silo.Admin.Feed(Model, cases);
        return cases;
    }

    private Task<List<SimulatedCase>> NextMonth(double shift)
    {
        silo.Clock.Advance(TimeSpan.FromDays(30));
        return Feed(shift, 600);
    }

    private Task<MeetingPack> Pack(DateTimeOffset? since = null, bool verify = false) =>
        silo.Services.GetRequiredService<MeetingPacks>().Make(Governor, since ?? January, verify);
}
