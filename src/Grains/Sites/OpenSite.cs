namespace RevisionGrid.Grains;

/// <summary>
/// A site in memory: its ledger, and the jobs that write to it. Only its <see cref="SiteQueue"/> touches it, one step at a time, and
/// throws it away after any failure.
/// </summary>
internal sealed class OpenSite
{
    private readonly ModelCatalog catalog;
    private readonly NewSite newSite;
    private readonly FeedGuard guard;

    /// <param name="others">The other sites' totals as stored, if they are sound.</param>
    public OpenSite(SiteServices services, SiteLedger ledger, double[]? others)
    {
        (catalog, Ledger) = (services.Catalog, ledger);
        Adoption = new(ledger);
        FeedWatch = new(ledger);
        var revisions = new Revisions(ledger);
        newSite = new NewSite(ledger, services, Adoption, revisions);
        Retention = new(ledger);
        Summaries = new(ledger, FeedWatch, Retention, services);
        Modes = new(ledger, revisions, Summaries);
        Versions = new(ledger, revisions, Adoption, Summaries);

        guard = new FeedGuard(ledger);
        var (lateEvents, watch) = (new LateEvents(ledger, guard), new OutcomeWatch(ledger, revisions, Modes, guard));
        Learning = new(ledger, Adoption, new Neighbours(ledger, FeedWatch), watch, lateEvents);
        Counting = new(ledger, Learning);
        Sweep = new(ledger, Learning, Counting, lateEvents, revisions, Summaries);
        Actions = new(ledger);
        Events = new(ledger, newSite, Counting);
        var early = new EarlyOutcomes(ledger, newSite, Counting);
        Outcomes = new(ledger, Learning, Counting, Events, early);
        Predictions = new(ledger, newSite, Adoption, FeedWatch, Counting, Events, Outcomes, early, guard, Sweep);
        History = new(ledger, newSite, Predictions, Learning, Counting, Events, revisions, guard);
        Adoption.Offer(ledger.State.Importing ? null : others);
    }

    public SiteLedger Ledger { get; }
    public Adoption Adoption { get; }
    public FeedWatch FeedWatch { get; }
    public SiteSummaries Summaries { get; }
    public Modes Modes { get; }

    public SiteVersions Versions { get; }
    public Predictions Predictions { get; }
    public CaseLearning Learning { get; }
    public Outcomes Outcomes { get; }
    public Counting Counting { get; }
    public Events Events { get; }
    public Retention Retention { get; }
    public Sweep Sweep { get; }
    public SiteActions Actions { get; }
    public ImportedHistory History { get; }

    public async Task RereadDefinition() => await Follow(await catalog.Get(Ledger.Key));

    /// <summary>Records what has been decided for the whole model: its policy, changes of mode, and a version of another line.</summary>
    public async Task Follow(ModelRecord model)
    {
        if (Ledger.UseDefinition(model))
        {
            // Outcomes may be overdue sooner.
            FeedWatch.LookBy(DateTime.MinValue);
            Retention.LookSoon();
            Ledger.NextDue = Ledger.Waiting is null ? Ledger.NextDue : DateTime.MinValue;
        }

        var standing = await Ledger.Database.Read(connection => SiteRegister.Standing(connection, model, Ledger.Key.Site!));
        if (standing.IsRetired != Ledger.Standing.IsRetired)
        {
            Adoption.ShareAgain();
        }

        Ledger.Standing = standing;
        History.EndIfOver();
        guard.Rearm();
        var orders = Ledger.HasRow ? await ModeOrders.Waiting(Ledger.Database, Ledger.Row.Id) : [];
        if (orders.Count > 0 && !Ledger.Exists && !model.Importing)
        {
            // A crash or a repair left the row with no journal.
            await newSite.Start(Ledger.Row.Name, Ledger.Now, imported: false);
        }

        foreach (var (id, order) in Ledger.Exists ? orders : [])
        {
            await Modes.Obey(id, order);
        }

        await Versions.ChangeLineNow();
    }
}
