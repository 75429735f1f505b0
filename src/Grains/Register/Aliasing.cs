using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Gives a site another name, or takes one away.</summary>
internal sealed record Aliasing(string Name, bool Adds) : GovernedChange
{
    /// <summary>The site to which a call about this case is to be passed. A case or stay that began here stays here.</summary>
    public static async ValueTask<string?> SiteFor(SiteLedger site, string id, string episode) =>
        site.Standing.AliasOf is { } other
        && site.Find(id) is null
        && (episode == "" || (await site.Episodes.Named(episode)).Track.Scores == 0)
            ? other
            : null;

    public override string Describe() => Adds ? $"Send new cases for '{Name}' to this site" : $"Remove the alias '{Name}'";

    /// <summary>Returns whether anything would change.</summary>
    public async Task<bool> Check(DbConnection connection, ModelRecord model, string site)
    {
        var alias = await SiteRegister.Standing(connection, model, Name);
        if (alias.AliasOf is { } other && other != site)
        {
            throw RevisionGridException.Conflict("name", $"'{Name}' is an alias of the site '{other}'.");
        }

        if (!Adds || alias.AliasOf is not null)
        {
            return Adds == alias.AliasOf is null;
        }

        if ((await SiteRegister.Standing(connection, model, site)).IsRetired)
        {
            throw RevisionGridException.Conflict("site", $"The site '{site}' is retired, and takes no new cases under any name.");
        }

        return alias.IsRetired || await SiteTable.Find(connection, model, model.Key.WithSite(Name)) is null
            ? true
            : throw RevisionGridException.Conflict(
                "name",
                $"'{Name}' is a site of its own. Retire it first; its cases stay where they are."
            );
    }

    public override Task Apply(ChangeTarget target, Act act) =>
        target.Store(act, Adds ? "alias.added" : "alias.removed", async connection =>
        {
            if (!await Check(connection, target.Model, target.Site!))
            {
                return null;
            }

            await connection.ExecuteAsync(
                Adds
                    ? "insert into site_aliases select model, @key, @Name, id from sites where model = @Id and site_key = @SiteKey"
                    : "delete from site_aliases where model = @Id and alias_key = @key",
                new
                {
                    target.Model.Id,
                    key = Names.Fold(Name),
                    Name,
                    target.Subject.SiteKey,
                }
            );
            return $"{Describe()}.";
        });
}
