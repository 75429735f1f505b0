using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

internal static class ProfileTable
{
    private const int OwnerLength = 200;

    /// <summary>Blank text is taken for none.</summary>
    public static ModelProfile Check(ModelProfile? profile) =>
        profile is null
            ? throw RevisionGridException.Invalid("profile", "profile is required.")
            : new()
            {
                Owner = string.IsNullOrWhiteSpace(profile.Owner) ? null : Names.Check(profile.Owner, "owner", OwnerLength),
                IntendedUse = Text(profile.IntendedUse, "intendedUse"),
                OutcomeDefinition = Text(profile.OutcomeDefinition, "outcomeDefinition"),
            };

    public static Task<ModelProfile> Get(DbConnection connection, ModelRecord model) =>
        connection.QuerySingleAsync<ModelProfile>(
            "select owner, intended_use as IntendedUse, outcome_definition as OutcomeDefinition from models where id = @Id",
            new { model.Id }
        );

    public static async Task Set(DbConnection connection, ModelRecord model, ModelProfile profile, Act act)
    {
        var before = await Get(connection, model);
        if (before == profile)
        {
            return;
        }

        await connection.ExecuteAsync(
            "update models set owner = @Owner, intended_use = @IntendedUse, outcome_definition = @OutcomeDefinition where id = @Id",
            new
            {
                model.Id,
                profile.Owner,
                profile.IntendedUse,
                profile.OutcomeDefinition,
            }
        );
        (string Name, string? Before, string? After)[] terms =
        [
            ("Owner", before.Owner, profile.Owner),
            ("Intended use", before.IntendedUse, profile.IntendedUse),
            ("Outcome definition", before.OutcomeDefinition, profile.OutcomeDefinition),
        ];
        var changes = terms
            .Where(term => term.Before != term.After)
            .Select(term => term.After is null ? $"{term.Name} removed" : $"{term.Name}: \"{term.After}\"");
        await AuditTable.Append(connection, model.Subject(), act, "profile.changed", string.Join("; ", changes));
    }

    private static string? Text(string? text, string field) => string.IsNullOrWhiteSpace(text) ? null : Names.CheckText(text, field);
}
