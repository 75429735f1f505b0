using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.WebUtilities;
using RevisionGrid.Dashboard.Components;
using RevisionGrid.Dashboard.Reports;
using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Pages;

/// <summary>What the model's page and the site's have in common: a period, tabs, and loading only what the open tab shows.</summary>
public abstract class FiguresPage : LiveComponent
{
    [SupplyParameterFromQuery]
    public string? Model { get; set; }

    [SupplyParameterFromQuery]
    public string? From { get; set; }

    [SupplyParameterFromQuery]
    public string? To { get; set; }

    [SupplyParameterFromQuery]
    public string? Tab { get; set; }

    [Inject]
    internal IFigures Figures { get; set; } = null!;

    [Inject]
    private IGrainFactory Grains { get; set; } = null!;

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    private protected Shown? View { get; private set; }

    /// <summary>The first is the one that opens.</summary>
    private protected abstract (string Key, string Name)[] Tabs { get; }

    private protected virtual string? SiteName => null;

    /// <summary>Carries the chosen period on to another page.</summary>
    private protected string PeriodQuery =>
        QueryHelpers.AddQueryString("?", [new KeyValuePair<string, string?>("from", From), new("to", To)]).TrimStart('?');

    private protected static string Lead(Overview overview)
    {
        if (overview.Period is not { } period)
        {
            return "No cases yet.";
        }

        var sites = overview.Site is null ? $"{Wording.Count(overview.Sites.Count, "site")}, " : "";
        return $"{period}: {sites}{Patients(overview.All.Cases)} cases, {Patients(overview.All.Measured)} measured.";
    }

    private protected string TabAddress(string key) => Navigation.GetUriWithQueryParameter("tab", key == Tabs[0].Key ? null : key);

    private protected async Task<string> Report() => await ReportFile.Html(await Figures.Report(Caller, View!.Scope));

    private protected override async Task Load()
    {
        var scope = new Scope(Names.Check(Model, "model"), SiteName, From, To);
        var tab = Tabs.FirstOrDefault(tab => tab.Key == Tab, Tabs[0]).Key;
        var view = new Shown(scope, tab, await Figures.Overview(Caller, scope));
        view = scope.Site is null
            ? view with
            {
                Tide = await Figures.Tide(Caller, scope.Model),
            }
            : view with
            {
                Status = await Latest(scope.Model, view.Overview.Sites[0].Status!),
            };
        View = tab switch
        {
            "calibration" => view with { Accuracy = await Figures.Accuracy(Caller, scope) },
            "thresholds" => view with { Accuracy = await Figures.Accuracy(Caller, scope), Ward = await Figures.Ward(Caller, scope) },
            "periods" => view with { FourPeriods = await Figures.FourPeriods(Caller, scope) },
            "time" => view with
            {
                Trend = await Figures.Trend(Caller, scope),
                Paths = scope.Site is null ? await Figures.Paths(Caller, scope.Model) : null,
            },
            "subgroups" => view with { Subgroups = await Figures.Subgroups(Caller, scope) },
            "revision" => view with { Learning = await Figures.Learning(Caller, scope.Model, scope.Site!) },
            "feed" => view with { Feed = await Figures.Feed(Caller, scope) },
            _ => view,
        };
    }

    private static string Patients(long count) => SmallCells.Hide(count) ? "fewer than 10" : Wording.Count(count);

    /// <summary>The stored status is up to a round old, which is too old for a hold. A damaged site does not answer.</summary>
    private async Task<SiteStatus> Latest(string model, SiteStatus stored) =>
        stored.Damage is null ? await Session.Act(caller => Grains.Site(caller.Tenant, model, stored.Site).GetStatus()) : stored;

    /// <summary>Replaced whole, so that a page never mixes two loads.</summary>
    private protected sealed record Shown(Scope Scope, string Tab, Overview Overview)
    {
        /// <summary>Null on a model's page.</summary>
        public SiteStatus? Status { get; init; }

        /// <summary>Null on a site's page.</summary>
        public TideView? Tide { get; init; }

        public Accuracy? Accuracy { get; init; }

        public IReadOnlyList<Accuracy>? FourPeriods { get; init; }

        public WardFigures? Ward { get; init; }

        public Trend? Trend { get; init; }

        public IReadOnlyList<SitePath>? Paths { get; init; }

        public IReadOnlyList<SubgroupRow>? Subgroups { get; init; }

        public SiteLearning? Learning { get; init; }

        public FeedHealth? Feed { get; init; }

        public bool PeriodChosen => !string.IsNullOrEmpty(Scope.From) || !string.IsNullOrEmpty(Scope.To);
    }
}
