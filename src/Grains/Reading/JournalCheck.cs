using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Recomputes one site from the start of its journal, and compares every answer, case row and stored revision with it.</summary>
internal sealed class JournalCheck(Database database, ModelRecord model, long site, string name)
{
    // Another processor may differ in the last bits.
    private const double RiskTolerance = 1e-9;
    private const double StateTolerance = 1e-7;

    private readonly SiteJournal journal = new(database, site);

    // For each case whose row has changed since its prediction, the entry that the row says was the last to change it.
    private readonly Dictionary<string, long> claims = [];
    private Dictionary<string, StoredCase?> rows = [];
    private Relearner? relearner;

    public SiteState State { get; } = new(model.Design, model.Key.WithSite(name));

    public async Task<Disagreement?> Run()
    {
        var (cases, summarised, lastRow) = await Extent();
        await foreach (var row in journal.After(0))
        {
            if (row.Sequence > lastRow)
            {
                break;
            }

            if (await Check(row) is { } problem)
            {
                return problem;
            }
        }

        if (State.Feed.Cases != cases || State.Sequence < summarised)
        {
            return Problem(
                State.Sequence + 1,
                null,
                $"The journal ends at entry {State.Sequence} with {State.Feed.Cases} cases, but the site has stored {cases} cases and had reached entry {summarised}."
            );
        }

        // A row may rightly name an entry that was written while this ran.
        var head = (await journal.Backwards().FirstOrDefaultAsync())?.Entries().Last().Sequence ?? 0;
        return claims
            .Where(claim => claim.Value <= State.Sequence || claim.Value > head)
            .Select(claim => Problem(claim.Value, claim.Key, "The case's stored outcome is not the one in the journal."))
            .FirstOrDefault()
            ?? await CheckColumns();
    }

    private static bool Close(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double tolerance)
    {
        var close = a.Length == b.Length;
        for (var i = 0; close && i < a.Length; i++)
        {
            close = a[i].Equals(b[i]) || Math.Abs(a[i] - b[i]) <= tolerance * Math.Max(1, Math.Abs(a[i]));
        }

        return close;
    }

    private static bool IsDamage(Exception error) =>
        error
            is InvalidDataException
                or IOException
                or FormatException
                or ArgumentException
                or IndexOutOfRangeException
                or System.Text.Json.JsonException
                or InvalidOperationException
                or RevisionGridException { IsRefusal: true };

    private static StoredCase? TryRead(byte[] record)
    {
        try
        {
            return StoredCase.FromBytes(record);
        }
        catch (Exception error) when (IsDamage(error))
        {
            return null;
        }
    }

    // One statement, so that the three agree although the site is being written to.
    private Task<(long Cases, long Summarised, long LastRow)> Extent() =>
        database.Read(connection =>
            connection.QuerySingleAsync<(long, long, long)>(
                "select (select count(*) from cases where site = @site), summarised, (select coalesce(max(sequence), 0) from journal where site = @site) from sites where id = @site",
                new { site }
            )
        );

    // These columns decide when a case is learned, and in which period it counts.
    private async Task<Disagreement?> CheckColumns()
    {
        for (var after = ""; await CaseQueries.Rows(database, site, after) is [.., var last] page; after = last.Id)
        {
            foreach (var row in page)
            {
                if (
                    TryRead(row.Record)?.ToRow(model.Design) is not { } expected
                    || (expected.Id, expected.Time, expected.Sequence, expected.Due) != (row.Id, row.Time, row.Sequence, row.Due)
                )
                {
                    return Problem(row.Sequence, row.Id, "The case's row is filed under another id, time or due date than its own.");
                }
            }
        }

        return null;
    }

    private async Task<Disagreement?> Check(JournalRow row)
    {
        if (row.Sequence != State.Sequence + 1)
        {
            return Problem(State.Sequence + 1, null, $"The journal jumps from entry {State.Sequence} to entry {row.Sequence}.");
        }

        var intact = row.Follows(State.Hash);
        try
        {
            var entries = row.Entries().ToList();
            var ids = entries.Select(item => IdOf(item.Entry)).OfType<string>().ToHashSet();
            rows = (await database.FindCases(site, ids))
                .Select(TryRead)
                .Where(stored => stored is not null)
                .DistinctBy(stored => stored!.Served.Id)
                .ToDictionary(stored => stored!.Served.Id);
            foreach (var (sequence, entry) in entries)
            {
                if (await Check(sequence, entry) is { } message)
                {
                    return Problem(sequence, IdOf(entry), intact ? message : $"{message} The row's hash does not match either.");
                }

                State.Apply(entry);
            }
        }
        catch (Exception error) when (IsDamage(error))
        {
            return Problem(Math.Max(row.Sequence, State.Sequence), null, $"The journal's row cannot be read: {error.Message}");
        }

        State.Hash = row.Hash;
        return intact
            ? null
            : Problem(row.Sequence, null, $"The hash chain breaks in the row of entries {row.Sequence} to {State.Sequence}.");
    }

    private static string? IdOf(Entry entry) => (entry as Predicted)?.Case.Id ?? (entry as OutcomeChanged)?.Id;

    private async ValueTask<string?> Check(long sequence, Entry entry)
    {
        switch (entry)
        {
            case Predicted predicted:
                return CheckAnswer(predicted.Case) ?? CheckRow(predicted.Case);
            case OutcomeChanged change when rows.GetValueOrDefault(change.Id)?.Outcome is var stored:
                // The row may have changed again since it was last read, so its claim is taken afresh.
                if (stored?.Sequence > sequence)
                {
                    claims[change.Id] = stored.Value.Sequence;
                    return null;
                }

                claims.Remove(change.Id);
                return stored == change.After ? null : "The case's stored outcome is not the one in the journal.";
            case PolicyChanged policy:
                return (await database.Read(connection => ModelTable.Policies(connection, model))).Any(kept =>
                    (kept.Version, kept.Policy) == (policy.Version, policy.Policy)
                )
                    ? null
                    : $"The stored policy version {policy.Version} is not the one in the journal.";
            case RevisionCut cut:
                return await IsStored(cut.Revision, State.Learner.Save())
                    ? null
                    : $"The stored revision {cut.Revision} is not the learner that the journal gives.";
            case ModeChanged { Mode: SiteMode.Frozen } frozen:
                return await IsStored(frozen.Revision, frozen.Learner)
                    ? null
                    : $"The learner that was frozen is not revision {frozen.Revision}.";
            case Relearned relearned:
                relearner ??= new Relearner(model.Design, journal);
                await relearner.Gather(relearned.Through);
                return Close((await relearner.Replay(sequence - 1)).Learner, relearned.Learner, StateTolerance)
                    ? null
                    : "Relearning from the journal gives another learner than the one recorded.";
            case Adopted or ModeChanged or EvidenceSpent or ImportAdvanced:
                return null;
            default:
                throw entry.Unhandled();
        }
    }

    private string? CheckAnswer(ServedCase served)
    {
        var (given, (expected, means)) = (served.Answer, State.Answer(served.Score, served.Values));
        return !Close([given.Risk], [expected.Risk], RiskTolerance)
                ? $"The risk recorded as served is {given.Risk:R}, but the journal gives {expected.Risk:R}."
            : !Close([given.Lower, given.Upper, given.Revised], [expected.Lower, expected.Upper, expected.Revised], RiskTolerance)
            || !Close(served.Means, means, StateTolerance)
            || (given.Mode, given.Revision, given.PolicyVersion) != (expected.Mode, expected.Revision, expected.PolicyVersion)
                ? "The interval, revised risk, coefficients or mode recorded are not those that the journal gives."
            : null;
    }

    private string? CheckRow(ServedCase served)
    {
        if (rows.GetValueOrDefault(served.Id) is not { } stored)
        {
            return "The case's row is missing or cannot be read.";
        }

        if (stored.Outcome != default)
        {
            claims[served.Id] = stored.Outcome.Sequence;
        }

        return stored.ToBytes().AsSpan().SequenceEqual((stored with { Served = served }).ToBytes())
            ? null
            : "The case's row differs from its entry in the journal.";
    }

    private async Task<bool> IsStored(int revision, double[] learner) =>
        await RevisionTable.Learner(database, site, revision) is { } stored && Close(learner, stored, StateTolerance);

    private Disagreement Problem(long sequence, string? id, string message) => new(name, sequence, id, message);
}
