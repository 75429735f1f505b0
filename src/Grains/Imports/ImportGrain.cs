using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

[Alias("RevisionGrid.IImportGrain")]
internal interface IImportGrain : IGrainWithStringKey
{
    [Alias("Send"), Requires(Permission.Administer), ResponseTimeout("00:10:00")]
    Task<ImportProgress> Send(ImportChunk chunk);
}

/// <summary>Sends a history to a model, a chunk at a time.</summary>
internal sealed class Importer(IGrainFactory grains)
{
    public Task<ImportProgress> Send(Caller caller, string model, ImportChunk chunk) =>
        caller.Act(() => grains.GetGrain<IImportGrain>(GrainKey.Of(caller.Tenant).WithModel(model).ToString()).Send(chunk));
}

/// <summary>
/// A model's import. The plan lives only in memory: after any failure the sender starts again, and the sites skip what they have.
/// </summary>
[GrainType("import")]
internal sealed class ImportGrain(
    Database database,
    ModelCatalog catalog,
    Readings readings,
    GovernedChanges changes,
    SiteMemory memory,
    GridOptions options
) : Grain, IImportGrain
{
    private ImportPlan? plan;

    public async Task<ImportProgress> Send(ImportChunk chunk)
    {
        var model = await catalog.Get(GrainKey.Parse(this.GetPrimaryKeyString()));
        var fingerprint = Names.Check(chunk.Fingerprint, "fingerprint", Limits.IdLength);
        var events = chunk.Events ?? [];
        Limits.CheckBatch(events.Count + (chunk.Cases?.Count ?? throw RevisionGridException.Invalid("cases", "cases is required.")));
        if (model.ImportFingerprint == fingerprint && !model.Importing)
        {
            return new() { Rows = chunk.Offset + events.Count + chunk.Cases.Count, Done = true };
        }

        var current =
            chunk.Offset == 0 ? new ImportPlan(model, fingerprint, options.Now, memory.Budget / 2)
            : plan?.Fingerprint == fingerprint && model.Importing ? plan
            : null;
        if (current?.Rows != chunk.Offset)
        {
            return new() { Rows = current?.Rows ?? 0 };
        }

        // Until the sites have committed this chunk, the plan is ahead of them and must not be continued.
        plan = current == plan ? null : plan;
        current.AddEvents(events, options.Now);
        var rows = current.Check(chunk.Cases, options.Now);
        if (chunk.Offset == 0)
        {
            await GrainFactory.SettleSites(database, model, null, options.Now);
            await RequirePermit(model, chunk, fingerprint);
            await Begin(model, fingerprint);
            plan = null;
        }

        // The sites are called from other threads, which may not ask the grain for its factory.
        var grains = GrainFactory;
        var slices = rows.Chunk(current.RowsAtOnce).DefaultIfEmpty([]).ToList();
        foreach (var slice in slices)
        {
            var imports = current.Advance(slice, chunk.Last && slice == slices[^1]);
            await SiteCalls.EachSite(imports, site => grains.SiteInternals(site.Site).Import(site.Import));
        }

        if (chunk.Last)
        {
            await Finish(model, current.Cases);
        }

        plan = chunk.Last ? null : current;
        return new() { Rows = current.Rows, Done = chunk.Last };
    }

    /// <summary>
    /// Into a model that has sites, an import is a change like any other: it needs a reason, and may need a second person.
    /// </summary>
    private async Task RequirePermit(ModelRecord model, ImportChunk first, string fingerprint)
    {
        var (sites, allowed) = await database.Read(connection =>
            connection.QuerySingleAsync<(long, string?)>("select sites, import_allowed from models where id = @Id", new { model.Id })
        );
        if (sites == 0 || model.Importing)
        {
            return;
        }

        var named = first.Cases.Select(row => Names.Fold(row.Site ?? CaseTable.DefaultSite)).ToHashSet();
        if (
            (await readings.Sites(CallerContext.Current, model.Name)).FirstOrDefault(site =>
                named.Contains(Names.Fold(site.Site))
                && (site.Cases > ImportPermit.MostTrialCases || site is { Cases: > 0, HasLiveCases: false })
            ) is
            { } inUse
        )
        {
            throw ImportPermit.InUse(inUse.Site);
        }

        if (allowed == fingerprint)
        {
            return;
        }

        if (string.IsNullOrWhiteSpace(first.Reason))
        {
            throw RevisionGridException.Conflict(
                "reason",
                $"The model '{model.Name}' already has cases, so importing into it needs a reason (--reason, on the command line)."
            );
        }

        if (await changes.Request(model, null, ImportPermit.For(first, fingerprint), first.Reason) is { Proposal: { } proposal })
        {
            throw RevisionGridException.Conflict(
                "reason",
                $"Proposal {proposal} waits for a second person. Import again once it is approved."
            );
        }
    }

    private Task Begin(ModelRecord model, string fingerprint)
    {
        var act = Act.ByCaller(options.Now, null);
        return database.Write(async connection =>
        {
            var begun = await connection.ExecuteAsync(
                """
                update models set importing = 1, import_fingerprint = @fingerprint, import_allowed = null
                where id = @Id and spec_version = @Version and archived_at is null and importing < 2
                    and (sites = 0 or import_fingerprint = @fingerprint or (importing = 0 and import_allowed = @fingerprint))
                """,
                new
                {
                    model.Id,
                    model.Version,
                    fingerprint,
                }
            );
            if (begun == 0)
            {
                throw RevisionGridException.Conflict(
                    "model",
                    model switch
                    {
                        { Archived: true } => $"The model '{model.Name}' is archived, and takes no new cases.",
                        { Importing: true } =>
                            $"The import of a different history into '{model.Name}' is unfinished. Run that one again, or abandon it.",
                        _ => $"The model '{model.Name}' changed as the import began. Run it again.",
                    }
                );
            }

            await AuditTable.Append(connection, model.Subject(), act, "import.started", $"Fingerprint {fingerprint}.");
        });
    }

    private Task Finish(ModelRecord model, long rows)
    {
        var act = Act.ByCaller(options.Now, null);
        return database.Write(async connection =>
        {
            if (await connection.ExecuteAsync("update models set importing = 0 where id = @Id and importing = 1", new { model.Id }) == 0)
            {
                throw RevisionGridException.Conflict("model", "The import has been abandoned.");
            }

            await connection.ExecuteAsync(
                "update sites set import_after = null where model = @Id and import_after is not null",
                new { model.Id }
            );
            await AuditTable.Append(connection, model.Subject(), act, "import.finished", $"{rows} cases.");
        });
    }
}
