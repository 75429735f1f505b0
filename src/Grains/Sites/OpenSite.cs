namespace RevisionGrid.Grains;

/// <summary>
/// A site in memory: its ledger, and the jobs that write to it. Only its <see cref="SiteQueue"/> touches it, one step at a time, and
/// throws it away after any failure.
/// </summary>
internal sealed class OpenSite
{
    private readonly ModelCatalog catalog;

    private OpenSite(SiteServices services, SiteLedger ledger)
    {
        (catalog, Ledger) = (services.Catalog, ledger);
        Adoption = new(ledger);
        FeedWatch = new(ledger);
        var revisions = new Revisions(ledger);
        var newSite = new NewSite(ledger, catalog, Adoption, revisions);
        Summaries = new(ledger, FeedWatch, services.Options.RoundInterval);
        Modes = new(ledger, revisions, Summaries);
        Predictions = new(ledger, newSite, Adoption, FeedWatch);
        Learning = new(ledger, Adoption, new OutcomeWatch(ledger, revisions, Modes));
        Outcomes = new(ledger, Learning);
        History = new(ledger, newSite, Predictions, Learning, revisions);
    }

    public SiteLedger Ledger { get; }
    public Adoption Adoption { get; }
    public FeedWatch FeedWatch { get; }
    public SiteSummaries Summaries { get; }
    public Modes Modes { get; }
    public Predictions Predictions { get; }
    public CaseLearning Learning { get; }
    public Outcomes Outcomes { get; }
    public ImportedHistory History { get; }

    public static async Task<OpenSite> Load(SiteServices services, GrainKey key, byte[] snapshot)
    {
        var (ledger, others) = await services.Database.Read(async connection =>
        {
            var model = await services.Catalog.Get(connection, key);
            var (row, others) = await SiteTable.Find(connection, model, key);
            var due = row is null ? DateTime.MaxValue : await CaseQueries.NextDue(connection, row.Id);
            return (new SiteLedger(services, key, model, row) { NextDue = due }, others);
        });
        if (ledger.HasRow)
        {
            await SiteRecovery.Run(ledger, snapshot, services.Logger);
            ledger.UseDefinition(ledger.Model);
        }

        var site = new OpenSite(services, ledger);
        site.Adoption.Offer(ledger.State.Importing ? null : others);
        return site;
    }

    public async Task RereadDefinition()
    {
        if (Ledger.UseDefinition(await catalog.Get(Ledger.Key)))
        {
            FeedWatch.LookBy(DateTime.MinValue);
        }
    }
}
