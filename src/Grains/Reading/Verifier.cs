using System.Security.Cryptography;
using Dapper;
using Orleans.Storage;

namespace RevisionGrid.Grains;

/// <summary>Checks a model's journals and its tenant's audit from the database alone, while the sites go on serving.</summary>
internal sealed class Verifier(Database database, IGrainStorage storage, Readings readings, ModelCatalog catalog)
{
    public async Task<Verification> Verify(Caller caller, string model)
    {
        caller.Require(Permission.ReadCases);
        var record = await readings.Model(caller, model);
        var sites = await readings.SiteIds(caller, model, null);
        var (created, stored) = await database.Read(connection =>
            connection.QuerySingleAsync<(long, long)>(
                "select sites, (select count(*) from sites where model = @Id) from models where id = @Id",
                new { record.Id }
            )
        );
        List<Disagreement> problems =
            created == stored ? [] : [new(null, 0, null, "The model's sites are not all those that were created for it.")];

        using var heads = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (entries, predictions, notRecomputed, removed) = (0L, 0L, 0L, 0L);
        foreach (var (id, name) in sites)
        {
            var check = await Check(record, id, name);
            (entries, predictions) = (entries + check.State.Sequence, predictions + check.State.Feed.Cases - check.State.Feed.Expired);
            (notRecomputed, removed) = (
                notRecomputed + check.Removals.NotRecomputed,
                removed + check.Removals.Erased + check.State.Feed.Expired
            );
            problems.AddRange(check.Problems.Values);
            heads.AppendData(check.State.Hash);
        }

        var journalHash = problems.Count == 0 ? Convert.ToHexStringLower(heads.GetHashAndReset()) : null;
        var audit = await AuditTable.Verify(database, record.Key.Tenant);
        problems.AddRange(audit.Problem is null ? [] : [audit.Problem]);
        return new(problems.Count == 0, sites.Count, entries, predictions, audit.Entries, problems.FirstOrDefault())
        {
            JournalHash = journalHash,
            AuditHash = audit.Hash,
            Problems = problems,
            NotRecomputed = notRecomputed,
            Removed = removed,
        };
    }

    public async Task<JournalCheck> Check(ModelRecord model, long site, string name)
    {
        try
        {
            // Rows that are rewritten while they are being read do not follow from each other.
            var before = await Rewritings(site);
            var check = await Run(model, site, name);
            return check.Problems.Count == 0 || await Rewritings(site) == before ? check : await Check(model, site, name);
        }
        catch (RevisionGridException error) when (Designs.AreStale(error))
        {
            return await Run(await catalog.Get(model.Key), site, name);
        }
    }

    private Task<long> Rewritings(long site) =>
        database.Read(connection => connection.ExecuteScalarAsync<long>("select rewritings from sites where id = @site", new { site }));

    private async Task<JournalCheck> Run(ModelRecord model, long site, string name)
    {
        var key = model.Key.WithSite(name);
        var check = new JournalCheck(model, new SiteJournal(database, site, key), name);
        await Task.Run(() => check.Run(new SiteSnapshot(storage, database, key)));
        return check;
    }
}
