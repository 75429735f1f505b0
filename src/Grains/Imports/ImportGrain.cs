using Dapper;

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
internal sealed class ImportGrain(Database database, ModelCatalog catalog, SiteMemory memory, GridOptions options) : Grain, IImportGrain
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
            : plan?.Fingerprint == fingerprint ? plan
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

    private Task Begin(ModelRecord model, string fingerprint)
    {
        var act = Act.ByCaller(options.Now, null);
        return database.Write(async connection =>
        {
            var begun = await connection.ExecuteAsync(
                "update models set importing = 1, import_fingerprint = @fingerprint where id = @Id "
                    + "and (sites = 0 or import_fingerprint = @fingerprint)",
                new { model.Id, fingerprint }
            );
            if (begun == 0)
            {
                throw RevisionGridException.Conflict(
                    "model",
                    model.Importing
                        ? $"The import of a different history into '{model.Name}' is unfinished. "
                            + "Run that one again, or import into a new model."
                        : $"The model '{model.Name}' already has cases. History can be imported only into a model with none."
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
            await connection.ExecuteAsync("update models set importing = 0 where id = @Id", new { model.Id });
            await AuditTable.Append(connection, model.Subject(), act, "import.finished", $"{rows} cases.");
        });
    }
}
