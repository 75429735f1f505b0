using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <param name="AliasOf">The site that takes the new cases which are sent under this name.</param>
internal readonly record struct SiteStanding(bool IsRetired, string? AliasOf);

/// <summary>The names under which a model takes cases: its sites, those of them that are retired, and aliases.</summary>
internal static class SiteRegister
{
    /// <summary>Updating the model's row first orders this against a change of policy, an alias and the start of an import.</summary>
    public static async Task Create(DbConnection connection, ModelRecord model, GrainKey key, string name, bool imported)
    {
        var (sites, importing, definition) = await connection.QuerySingleOrDefaultAsync<(long, long, long)>(
            "update models set sites = sites + 1 where id = @Id and deleted_at is null returning sites, importing, definition",
            new { model.Id }
        );
        if (sites == 0 || definition != model.Definition)
        {
            throw new StaleDefinitionException();
        }

        if (importing != (imported ? 1 : 0))
        {
            throw imported ? RevisionGridException.Conflict("model", "The import has been abandoned.") : SiteTable.ImportUnfinished(model);
        }

        await (sites > Limits.Sites ? RequireRoom(connection, model, Limits.Sites + 1) : Task.CompletedTask);
        await connection.ExecuteAsync(
            """
            insert into sites (model, site_key, name, thresholds, spec_version, import_after)
            values (@Id, @Site, @name, @Thresholds, @Version, @importAfter)
            """,
            new
            {
                model.Id,
                key.Site,
                name,
                model.Thresholds,
                model.Version,
                importAfter = imported ? 0 : (long?)null,
            }
        );
    }

    /// <param name="full">The count of places in use at which there is none.</param>
    public static async Task RequireRoom(DbConnection connection, ModelRecord model, int full = Limits.Sites)
    {
        const string Sql =
            "select sites - (select count(*) from sites where model = @Id and retired_at is not null) from models where id = @Id";
        if (await connection.ExecuteScalarAsync<long>(Sql, new { model.Id }) >= full)
        {
            throw RevisionGridException.Invalid("site", "The model already has the limit of 20,000 sites. Retiring one frees its place.");
        }
    }

    /// <summary>Refuses a new case, or a new site, where none may come.</summary>
    public static void RequireOpen(this SiteLedger site, string? spelt)
    {
        var (model, name) = (site.Model, site.HasRow ? site.Row.Name : spelt?.Trim() ?? site.Key.Site!);
        if (model.Archived)
        {
            throw RevisionGridException.Conflict("model", $"The model '{model.Name}' is archived, and takes no new cases.");
        }

        if (site.Standing is { AliasOf: not null } or { IsRetired: true })
        {
            throw RevisionGridException.Conflict(
                "site",
                site.Standing.AliasOf is { } other
                    ? $"'{name}' is an alias of the site '{other}'. Use that name."
                    : $"The site '{name}' is retired, and takes no new cases."
            );
        }

        if (!site.HasRow && !model.Policy.Policy.Allows(name))
        {
            throw RevisionGridException.Invalid(
                "site",
                $"'{name}' is not among the allowed sites of '{model.Name}'. Check its spelling, or have a governor add it to the policy."
            );
        }
    }

    public static async Task<SiteStanding> Standing(DbConnection connection, ModelRecord model, string name)
    {
        var (retired, aliasOf) = await connection.QuerySingleAsync<(long?, string?)>(
            """
            select (select retired_at from sites where model = @Id and site_key = @key),
                (select s.name from site_aliases a join sites s on s.id = a.site where a.model = @Id and alias_key = @key)
            """,
            new { model.Id, key = Names.Fold(name) }
        );
        return new(retired is not null, aliasOf);
    }

    /// <summary>The retired sites and the aliases that a caller may see.</summary>
    public static Task<(List<string> Retired, Dictionary<string, string> Aliases)> Read(
        Database database,
        ModelRecord model,
        Caller caller
    ) =>
        database.Read(async connection =>
        {
            var retired = await connection.QueryAsync<string>(
                "select name from sites where model = @Id and retired_at is not null order by site_key",
                new { model.Id }
            );
            var aliases = await connection.QueryAsync<(string Name, string Site)>(
                "select a.name, s.name from site_aliases a join sites s on s.id = a.site where a.model = @Id order by alias_key",
                new { model.Id }
            );
            return (retired.Where(caller.Reaches).ToList(), aliases.Where(alias => caller.Reaches(alias.Site)).ToDictionary());
        });
}

/// <summary>The model has changed since a new site was checked against it.</summary>
internal sealed class StaleDefinitionException() : Exception("The model changed while a site was being created.");
