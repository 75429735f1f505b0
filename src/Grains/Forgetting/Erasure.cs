using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Removes one patient from a site.</summary>
/// <param name="Entry">Of their first case, by which an approver can look at them. Null if the site has only events for them.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Erasure")]
internal sealed record Erasure(string? Id, string? Episode, long? Entry) : GovernedChange
{
    /// <summary>A mistyped id must not be told that it has been erased.</summary>
    public static async Task<Erasure> For(SiteLedger site, ErasureRequest request)
    {
        site.CheckName(request.Site);
        site.Existing().RefuseWhileImporting();
        var erasure = (string.IsNullOrWhiteSpace(request.Id), string.IsNullOrWhiteSpace(request.Episode)) switch
        {
            (false, true) => new Erasure(Names.Check(request.Id, "id", Limits.IdLength), null, null),
            (true, false) => new Erasure(null, EpisodeRules.CheckName(request.Episode), null),
            _ => throw RevisionGridException.Invalid("id", "Give one of id and episode."),
        };
        await site.Commit();
        var (cases, selection) = await erasure.Select(site);
        if (selection is null)
        {
            var field = erasure.Id is null ? "episode" : "id";
            var other = site.Standing.AliasOf is { } name ? $" New cases under this name go to '{name}'." : "";
            throw RevisionGridException.NotFound(
                field,
                $"The site '{site.Row.Name}' holds nothing under this {field}. It may have been erased already.{other}"
            );
        }

        return Mentions.Of(selection).Remove(request.Reason) == request.Reason
            ? erasure with
            {
                Entry = cases.Min(one => (long?)one.Served.Sequence),
            }
            : throw RevisionGridException.Invalid(
                "reason",
                "reason names the patient, and the audit would keep it. Give the number of the request instead."
            );
    }

    public override string Describe() =>
        "Erase a patient for good. "
        + (Entry is { } entry ? EntryWords.Case(entry).TrimEnd('.') : "The site has no case of theirs, but other traces");

    public override Task Apply(ChangeTarget target, Act act) => target.SiteGrain.ApplyErasure(this, act);

    /// <summary>The site must be closed.</summary>
    public async Task Run(SiteLoader loader, Act act)
    {
        var site = (await loader.Load()).Ledger;
        site.Existing().RefuseWhileImporting();
        if (await Select(site) is not (var cases, { } selection))
        {
            return;
        }

        var (subject, mentions) = (site.Subject, Mentions.Of(selection));
        act = act with { Reason = mentions.Remove(act.Reason) };
        await new Redaction(site, selection).Run(loader, cases.Count, async connection =>
        {
            await ProposalTable.CloseCarriedOut(connection, subject, act);
            await mentions.RemoveFromDecisions(connection, subject, act);
            var vouching = await AuditRedaction.Run(connection, subject, selection.Ids, mentions);
            await AuditTable.Append(
                connection,
                subject,
                act,
                AuditRedaction.Erased,
                $"One patient's cases, values and outcomes were removed.{vouching}"
            );
            await Scrubs.Order(connection, isRequired: true);
        });
    }

    /// <summary>The selection is null if the site holds nothing of the patient.</summary>
    private async Task<(List<StoredCase> Cases, Selection? Selection)> Select(SiteLedger site)
    {
        var cases = Id is null ? [] : await site.Cases.Find([Id]);
        cases = (Episode ?? cases.FirstOrDefault()?.Served.Episode) is { } stay ? await site.Cases.OfEpisode(stay) : cases;

        var selection = Selection.Of(cases);
        selection.Ids.UnionWith(Id is null ? [] : [Id]);
        selection.Keys.Add(Id is null ? StoredEpisode.KeyOfEpisode(Episode!) : StoredEpisode.KeyOfCase(Id));

        const string Lost = "select count(*) from lost_cases where site = @site and id = @Id";
        var isHeld =
            cases.Count > 0
            || (await site.EpisodeRows.Find(selection.Keys)).Count > 0
            || await site.Database.Read(connection => connection.ExecuteScalarAsync<long>(Lost, new { site = site.Row.Id, Id })) > 0;
        return (cases, isHeld ? selection : null);
    }
}
