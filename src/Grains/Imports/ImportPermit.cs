using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Lets one history be imported into a model that already has sites.</summary>
internal sealed record ImportPermit(string Fingerprint, string Sites) : GovernedChange
{
    /// <summary>A site with more cases than this is in use, and history that came after them would be learned as the latest news.</summary>
    public const int MostTrialCases = 100;

    private const int SitesNamed = 5;

    public static ImportPermit For(ImportChunk first, string fingerprint)
    {
        var sites = first
            .Cases.Select(row => row.Site)
            .Concat(first.Events?.Select(row => row.Site) ?? [])
            .Select(site => site?.Trim() ?? CaseTable.DefaultSite)
            .Distinct()
            .ToList();
        return new(fingerprint, string.Join(", ", sites.Take(SitesNamed)) + (sites.Count > SitesNamed ? " and others" : ""));
    }

    public static RevisionGridException InUse(string site) =>
        RevisionGridException.Conflict(
            "site",
            $"The site '{site}' already has history, or more than {MostTrialCases} cases. History can be imported only into "
                + "a site that is new, or has had a few trial predictions."
        );

    public override string Describe() => $"Import a history that starts with cases of {Sites}";

    public override Task Apply(ChangeTarget target, Act act) =>
        target.Database.Write(async connection =>
        {
            await connection.ExecuteAsync(
                "update models set import_allowed = @Fingerprint where id = @Id",
                new { target.Model.Id, Fingerprint }
            );
            await AuditTable.Append(connection, target.Subject, act, "import.allowed", $"{Describe()}. Fingerprint {Fingerprint}.");
        });
}
