using System.Collections.Concurrent;
using System.Data.Common;
using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <param name="Definition">Rises with every change that the model's sites or its pool must take up.</param>
internal sealed record ModelRecord(
    long Id,
    GrainKey Key,
    string Name,
    Designs Designs,
    PolicyVersion Policy,
    long Definition,
    bool Importing,
    string? ImportFingerprint
)
{
    /// <summary>The latest version's number. A site may still serve an earlier one.</summary>
    public int Version => Designs.Versions.Count;

    /// <summary>The features, prior and window that the latest version's spec gives.</summary>
    public RevisionModel Design => Designs.Latest;

    public bool Archived { get; init; }

    public string Thresholds => Document.Write(Design.Spec.Thresholds);

    public Subject Subject(string? site = null) => new(Key.Tenant, Name, site);
}

/// <summary>Reads models from the database. A model's sites share one parsed spec and prior.</summary>
internal sealed class ModelCatalog(Database database)
{
    private readonly ConcurrentDictionary<long, ModelRecord> parsed = [];

    public Task<ModelRecord> Get(GrainKey key) => database.Read(connection => Get(connection, key));

    public async Task<ModelRecord> Get(DbConnection connection, GrainKey key) =>
        await Find(connection, key) ?? throw RevisionGridException.NotFound("model", $"There is no model '{key.Model}'.");

    public async Task<ModelRecord?> Find(DbConnection connection, GrainKey key)
    {
        var (id, definition, importing, fingerprint, archived) = await connection.QuerySingleOrDefaultAsync<(
            long,
            long,
            long,
            string?,
            long?
        )>(
            "select id, definition, importing, import_fingerprint, archived_at from models "
                + "where tenant = @Tenant and model_key = @Model and deleted_at is null",
            new { key.Tenant, key.Model }
        );
        if (id == 0)
        {
            return null;
        }

        // A database that has been rewound gives its ids out again.
        if (!parsed.TryGetValue(id, out var model) || model.Definition != definition || model.Key != key with { Site = null })
        {
            var row = await connection.QuerySingleAsync<(
                string Name,
                string Spec,
                string Policy,
                long Definition,
                int Version,
                long Created
            )>(
                "select name, spec, document, definition, spec_version, created_at from models join policies on model = id "
                    + "and version = policy_version where id = @id",
                new { id }
            );
            parsed[id] = model = new(
                id,
                key with
                {
                    Site = null,
                },
                row.Name,
                await VersionTable.Read(connection, id, row.Version, SpecJson.Parse(row.Spec), row.Created),
                PolicyRules.Read(row.Policy),
                row.Definition,
                false,
                null
            );
        }

        return model with
        {
            Importing = importing != 0,
            ImportFingerprint = fingerprint,
            Archived = archived is not null,
        };
    }

    /// <summary>Those that are not archived.</summary>
    public Task<IReadOnlyList<ModelRecord>> All(string tenant) =>
        database.Read<IReadOnlyList<ModelRecord>>(async connection =>
        {
            var models = new List<ModelRecord>();
            foreach (
                var model in await connection.QueryAsync<string>(
                    "select model_key from models where tenant = @tenant and archived_at is null and deleted_at is null order by model_key",
                    new { tenant }
                )
            )
            {
                models.Add(await Get(connection, new GrainKey(tenant, model)));
            }

            return models;
        });
}
