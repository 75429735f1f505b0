namespace RevisionGrid.Grains;

/// <summary>What a site stores for others to read without waking it: its status, share and monthly summaries.</summary>
internal sealed class SiteSummaries(SiteLedger site, FeedWatch feedWatch, Retention retention, SiteServices services)
{
    public bool AreBehind => site.HasRow && (site.Row.Behind || site.Row.Summarised != site.State.Sequence || AreForOtherThresholds);

    /// <summary>When the site next has work of its own. During an import it has none.</summary>
    public DateTime NextWork =>
        site.State.Importing ? DateTime.MaxValue : Ticks.Earlier(site.NextDue, Ticks.Earlier(feedWatch.NextLook, retention.NextLook));

    private bool IsRelearning => site.State.NeedsRelearning || site.Version < site.Model.Version;

    private bool AreForOtherThresholds => site.Row.Thresholds != site.Model.Thresholds;

    public SiteStatus Status()
    {
        var (state, feed) = (site.Existing().State, site.State.Feed);
        return new()
        {
            Site = site.Row.Name,
            Cases = feed.Cases,
            Outcomes = feed.Outcomes,
            Learned = state.Learner.Learned,
            Mode = state.Serving.Mode,
            Revision = state.Serving.Mode is SiteMode.Frozen ? state.Serving.Revision : state.LastCut.Revision,
            Coefficients = [.. state.Learner.Coefficients()],
            Held = feed[Stage.Held],
            Excluded = feed[Stage.Excluded],
            Overdue = feed.Between(DateTime.MinValue, feedWatch.OverdueBefore).Open,
            MissingValues = feed.MissingValues,
            UnknownLevels = feed.UnknownLevels,
            LastCase = feed.Cases > 0 ? feed.LastCase : null,
            HasLiveCases = feed.LastArrival is not null,
            Relearning = IsRelearning,
            Version = state.Version,
            Retired = site.Standing.IsRetired,
            Expired = feed.Expired,
            Uncounted = feed.Uncounted,
            UnmatchedEvents = state.UnmatchedEvents,
            Hold = state.Quarantine.Hold,
            Waiting = site.Waiting?.Outcomes ?? 0,
            WaitingFor = site.Waiting is { Outcomes: > 0 } waiting ? waiting.Reason : null,
            SetAside = state.Quarantine.Periods,
        };
    }

    /// <param name="afresh">Whether to make the summaries again from the whole journal.</param>
    public async Task Store(bool afresh = false)
    {
        await site.Commit();
        var (state, rebuild) = (site.State, afresh || AreForOtherThresholds);
        if (!rebuild && !await SummaryTable.TryAddStored(site.Database, site.Row.Id, site.Unsummarised.Months))
        {
            Log.Rebuilding(services.Logger, site.Key.ToString(), "summary");
            rebuild = true;
        }

        var months = rebuild ? await FromWholeJournal() : site.Unsummarised;
        var nextWork = IsRelearning ? Ticks.Earlier(NextWork, site.Now + services.Options.RoundInterval) : NextWork;
        var wakeAt = nextWork == DateTime.MaxValue ? (DateTime?)null : nextWork;
        var report = new SiteReport(state.Head, Status(), state.Learner.Share(), site.Model.Thresholds, wakeAt, months.Months, rebuild);
        await SummaryTable.Store(site.Database, site.Row, report);
        site.Row = site.Row with { Summarised = state.Sequence, Thresholds = site.Model.Thresholds, Behind = IsRelearning };
        site.Unsummarised = new(site.Designs);
    }

    /// <summary>A crash can leave a site's row with no journal. There is nothing to wake it for.</summary>
    public Task StoreNothing() => site.HasRow ? SiteTable.StopWaking(site.Database, site.Row.Id) : Task.CompletedTask;

    private async Task<MonthlySummaries> FromWholeJournal()
    {
        var months = new MonthlySummaries(site.Designs);
        await foreach (var row in site.Journal.After(0))
        {
            foreach (var (_, entry) in row.Entries())
            {
                months.Add(entry);
            }
        }

        return months;
    }
}
