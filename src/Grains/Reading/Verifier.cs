using System.Security.Cryptography;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Checks a model's journals and its tenant's audit from the database alone, while the sites go on serving.</summary>
internal sealed class Verifier(Database database, Readings readings)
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
        if (created != stored)
        {
            return new(false, sites.Count, 0, 0, 0, new(null, 0, null, "The model's sites are not all those that were created for it."));
        }

        using var heads = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (entries, predictions) = (0L, 0L);
        foreach (var (id, name) in sites)
        {
            var check = new JournalCheck(database, record, id, name);
            var problem = await Task.Run(check.Run);
            (entries, predictions) = (entries + check.State.Sequence, predictions + check.State.Feed.Cases);
            if (problem is not null)
            {
                return new(false, sites.Count, entries, predictions, 0, problem);
            }

            heads.AppendData(check.State.Hash);
        }

        var audit = await AuditTable.Verify(database, record.Key.Tenant);
        return new(audit.Problem is null, sites.Count, entries, predictions, audit.Entries, audit.Problem)
        {
            JournalHash = Convert.ToHexStringLower(heads.GetHashAndReset()),
            AuditHash = audit.Hash,
        };
    }
}
