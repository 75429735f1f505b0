using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>A model's versions. One that has had no other spec has no rows, and the latest's thresholds are in the model's own row.</summary>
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
}
