namespace RevisionGrid.Grains;

/// <summary>Gives a site its row and its first entries: the policy, what the other sites know, revision 1 and the starting mode.</summary>
internal sealed class NewSite(SiteLedger site, SiteServices services, Adoption adoption, Revisions revisions)
{
    public async Task Start(string name, DateTime time, bool imported)
    {
        // The caller has checked its case under this version. Should the model gain another meanwhile, the site follows as any does.
        var version = site.Version;
        var others = await CreateRow(name, imported, version);
        site.Unsummarised = new(site.Designs);
        if (version > 1)
        {
            site.Record(new VersionChanged(version, 0, null));
        }

        site.RecordPolicy();

        // An import brings its own adoptions.
        adoption.Decline();
        adoption.Offer(imported ? null : others);
        adoption.AdoptLatest();

        var revision = revisions.Cut(time);
        var mode = site.State.Serving.Policy.NewSiteMode;
        if (mode is SiteMode.Frozen)
        {
            site.Record(new ModeChanged(time, mode, revision, site.State.Learner.Save()));
        }
        else if (mode is SiteMode.Shadow)
        {
            site.Record(new ModeChanged(time, mode, 0, []));
        }
    }

    /// <summary>Returns what the other sites know.</summary>
    private async Task<double[]?> CreateRow(string name, bool imported, int version)
    {
        using var turn = await services.Turns.ToOpen(site.Key);
        if (!site.HasRow)
        {
            await Register(name, imported);
        }

        // The model may have changed since the site was loaded, and only sites that have a row are told.
        var (model, row, others) = await site.Database.Read(async connection =>
        {
            var model = await services.Catalog.Get(connection, site.Key);
            return (
                model,
                await SiteTable.Find(connection, model, site.Key),
                await SharePool.StoredOthers(connection, model, site.Key, version)
            );
        });
        site.UseDefinition(model);
        site.Row = row ?? throw new FencedException();
        return others;
    }

    private async Task Register(string name, bool imported)
    {
        site.RequireOpen(name);
        var notice = await Lookalikes.Notice(site, name, imported);
        try
        {
            await site.Database.Write(async connection =>
            {
                await SiteRegister.Create(connection, site.Model, site.Key, name, imported);
                await (notice is null ? Task.CompletedTask : AlertTable.Ring(connection, notice, notice.Time));
            });
        }
        catch (StaleDefinitionException)
        {
            var model = await services.Catalog.Get(site.Key);
            if (model.Id != site.Model.Id)
            {
                throw;
            }

            site.UseDefinition(model);
            site.Standing = await site.Database.Read(connection => SiteRegister.Standing(connection, model, name));
            await Register(name, imported);
        }
    }
}
