using System.Collections.Concurrent;

namespace RevisionGrid.Grains;

/// <summary>
/// Audits who signed in, and who read about patients. The entry is committed before anything is shown, so a look that cannot be recorded
/// is refused. A case or a stay is named by its journal entry, since the audit outlives an erasure.
/// </summary>
internal sealed class Looks(Database database, GridOptions options)
{
    // An open page reads its case again whenever the audit grows, and a service may fetch every answer that it asked for.
    private static readonly TimeSpan OneSitting = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan OneServiceSitting = TimeSpan.FromDays(1);

    private const int MostSittings = 100_000;

    private readonly ConcurrentDictionary<(string Caller, Subject Subject, string Action, string Detail), DateTimeOffset> sittings = [];

    public Task SignedIn(Caller caller, string how)
    {
        var scope = caller.Site is null ? "" : $" of {caller.Site}";
        return Append(caller, new(Names.Fold(caller.Tenant)), "person.signedIn", $"As {ContractJson.Name(caller.Role)}{scope}, {how}.");
    }

    public Task AtCase(Caller caller, Subject site, long entry) =>
        caller.Role is Role.Service
            ? OncePer(OneServiceSitting, caller, site, "answers.read", "A service fetched answers by id.")
            : OncePer(OneSitting, caller, site, "case.viewed", EntryWords.Case(entry));

    /// <param name="entry">Of the stay's first score; null if it has only events.</param>
    public Task AtStay(Caller caller, Subject site, long? entry) =>
        OncePer(OneSitting, caller, site, "stay.viewed", entry is { } first ? EntryWords.Stay(first) : "A stay with no score.");

    /// <summary>An export by grain calls is many pages.</summary>
    public Task AtPageOfCases(Caller caller, Subject site) => OncePer(OneSitting, caller, site, "cases.exported", "By grain calls.");

    public Task ExportedCases(Caller caller, ModelRecord model) => Append(caller, model.Subject(caller.Site), "cases.exported", "As CSV.");

    public Task ExportedAudit(Caller caller) =>
        Append(caller, new(Names.Fold(caller.Tenant), null, caller.Site), "audit.exported", "As CSV.");

    private async Task OncePer(TimeSpan sitting, Caller caller, Subject subject, string action, string detail)
    {
        var (look, now) = ((caller.Id, subject, action, detail), options.Timers.GetUtcNow());
        if (sittings.TryGetValue(look, out var end) && now < end)
        {
            return;
        }

        await Append(caller, subject, action, detail);
        if (sittings.Count >= MostSittings)
        {
            sittings.Clear();
        }

        sittings[look] = now + sitting;
    }

    private async Task Append(Caller caller, Subject subject, string action, string detail)
    {
        try
        {
            await database.Write(connection => AuditTable.Append(connection, subject, Act.Of(caller, options.Now, null), action, detail));
        }
        catch (Exception error) when (error is not RevisionGridException)
        {
            throw new RevisionGridException(
                ErrorKind.Unavailable,
                null,
                $"This is refused, because it could not be recorded in the audit ({error.GetType().Name}). Try again."
            );
        }
    }
}
