using System.Data.Common;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Retires a site, or reinstates it.</summary>
internal sealed record Retirement(bool Retires) : GovernedChange
{
    public static Task<int> Retire(DbConnection connection, ModelRecord model, IEnumerable<string> sites, Act act) =>
        connection.ExecuteAsync(
            "update sites set retired_at = @Ticks, wake_at = 0 where model = @Id and site_key = @key and retired_at is null",
            sites.Select(site => new
            {
                model.Id,
                key = Names.Fold(site),
                act.Time.Ticks,
            })
        );

    public override string Describe() => Retires ? "Retire the site" : "Reinstate the site";

    public override Task Apply(ChangeTarget target, Act act) =>
        target.Store(act, Retires ? "site.retired" : "site.reinstated", async connection =>
        {
            var (model, site) = (target.Model, target.Site!);
            if (Retires)
            {
                return await Retire(connection, model, [site], act) > 0 ? "It takes no new cases, and has left pooling." : null;
            }

            if (!(await SiteRegister.Standing(connection, model, site)).IsRetired)
            {
                return null;
            }

            await SiteRegister.RequireRoom(connection, model);
            await connection.ExecuteAsync(
                """
                update sites set retired_at = null, wake_at = 0 where model = @Id and site_key = @key;
                delete from site_aliases where model = @Id and alias_key = @key
                """,
                new { model.Id, key = Names.Fold(site) }
            );
            return "It takes new cases under its own name again.";
        });
}

/// <summary>The way back from a feed that has created thousands of sites.</summary>
/// <param name="PolicyVersion">Whose list was in force when this was asked for.</param>
internal sealed record RetirementOfUnlisted(int PolicyVersion) : GovernedChange
{
    public static RetirementOfUnlisted For(ModelRecord model) =>
        model.Policy.Policy.AllowedSites is [_, ..]
            ? new(model.Policy.Version)
            : throw RevisionGridException.Conflict("allowedSites", "The policy allows any site. List the allowed sites there first.");

    public override string Describe() => $"Retire every site that version {PolicyVersion} of the policy does not allow";

    public override Task Apply(ChangeTarget target, Act act)
    {
        if (target.Model.Policy.Version != PolicyVersion)
        {
            throw RevisionGridException.Conflict("allowedSites", "The policy has changed since this was asked for. Ask again.");
        }

        var allowed = target.Model.Policy.Policy.AllowedSites!.Select(Names.Fold).ToHashSet();
        return target.Store(act, "site.retired", async connection =>
        {
            var sites = await connection.QueryAsync<string>(
                "select name from sites where model = @Id and retired_at is null",
                new { target.Model.Id }
            );
            var unlisted = sites.Where(site => !allowed.Contains(Names.Fold(site))).ToList();

            // They are counted and not named, since a feed that swapped its columns has named them after patients.
            return await Retirement.Retire(connection, target.Model, unlisted, act) > 0
                ? $"{unlisted.Count} sites that the policy does not allow."
                : null;
        });
    }
}
