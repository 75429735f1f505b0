using DbUp.Builder;

namespace RevisionGrid.Grains;

/// <summary>
/// Brings a database up to this version's tables. The caller holds a lock that keeps other processes from doing the same.
/// </summary>
internal static class Schema
{
    public const string VersionTable = "schema_versions";

    /// <summary>Runs the numbered scripts in the folder of that name under Migrations.</summary>
    public static void Migrate(UpgradeEngineBuilder builder, string folder)
    {
        var assembly = typeof(Schema).Assembly;
        var prefix = $"RevisionGrid.Grains.Storage.Migrations.{folder}.";
        var scripts = assembly
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
            .Select(name => DbUp.Engine.SqlScript.FromStream(name[prefix.Length..], assembly.GetManifestResourceStream(name)!));
        var engine = builder.WithScripts(scripts).WithVariablesDisabled().WithTransactionPerScript().LogToNowhere().Build();

        if (engine.GetExecutedButNotDiscoveredScripts() is [var unknown, ..])
        {
            throw RevisionGridException.Conflict(
                null,
                $"The database was written by a newer RevisionGrid (it has the migration {unknown}). "
                    + "Upgrade this program; the data is unchanged."
            );
        }

        if (engine.PerformUpgrade() is { Successful: false } failure)
        {
            throw new InvalidOperationException(
                $"The migration {failure.ErrorScript?.Name} failed and was undone: {failure.Error.Message}",
                failure.Error
            );
        }
    }
}
