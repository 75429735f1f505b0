using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>
/// A model's versions. One that has had no other spec has no rows, and the latest's thresholds are in the model's own row.
/// </summary>
internal static class VersionTable
{
    public static ModelVersion First(ModelSpec spec, DateTimeOffset created) =>
        new()
        {
            Version = 1,
            Spec = spec,
            Start = VersionStart.Fresh,
            Line = 1,
            Time = created,
        };

    /// <param name="spec">Of the latest version, read in one statement with its number.</param>
    public static async Task<Designs> Read(DbConnection connection, long model, int latest, ModelSpec spec, long createdTicks)
    {
        if (latest == 1)
        {
            return new([First(spec, Ticks.Offset(createdTicks))], spec.Thresholds);
        }

        const string Sql = "select document from versions where model = @model and version <= @latest order by version";
        var versions = (await connection.QueryAsync<string>(Sql, new { model, latest })).Select(Document.Read<ModelVersion>).ToList();
        if (versions.Count != latest)
        {
            throw new InvalidDataException($"The model is at version {latest}, but only {versions.Count} of its versions are stored.");
        }

        versions[^1] = versions[^1] with { Spec = spec };
        return new(versions, spec.Thresholds);
    }

    /// <summary>The pooled totals go, since they are in the terms of the version before.</summary>
    public static async Task Add(DbConnection connection, ModelRecord model, ModelVersion next)
    {
        var importing = await connection.ExecuteScalarAsync<long?>(
            """
            update models set spec = @spec, spec_version = @next, totals = null
            where id = @Id and spec_version = @Version returning importing
            """,
            new
            {
                model.Id,
                model.Version,
                next = next.Version,
                spec = SpecJson.Write(next.Spec),
            }
        );
        if (importing is not 0)
        {
            throw importing is null ? NewVersion.Overtaken() : SiteTable.ImportUnfinished(model);
        }

        await connection.ExecuteAsync("update sites set pooled_share = null where model = @Id", new { model.Id });
        await connection.ExecuteAsync(
            "insert into versions (model, version, document) values (@Id, @Version, @document) on conflict (model, version) do nothing",
            new[] { model.Designs.Versions[^1], next }.Select(version => new
            {
                model.Id,
                version.Version,
                document = Document.Write(version),
            })
        );
    }
}
