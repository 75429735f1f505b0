namespace RevisionGrid.Grains;

/// <summary>Holds a site's case rows to its journal's entries, while the site may be changing them.</summary>
internal sealed class CaseRowCheck(SiteJournal journal, Designs model)
{
    private const string OtherOutcome = "The case's stored outcome is not the one in the journal.";

    // For each case whose row has changed since the entry at hand, the entry that the row says was the last to change it.
    private readonly Dictionary<string, long> claims = [];
    private Dictionary<string, CaseRow> rows = [];

    public async Task Fetch(IEnumerable<Entry> entries)
    {
        var found = await journal.Database.FindCases(journal.Site, entries.Select(entry => entry.CaseId).OfType<string>().ToHashSet());
        rows = found.ToDictionary(row => row.Id);
    }

    public string? Check(long sequence, Entry entry)
    {
        if (entry.CaseId is not { } id)
        {
            return null;
        }

        if (!rows.TryGetValue(id, out var row) || FiledOutcome.TryRead(row) is not { } stored)
        {
            return "The case's row is missing or cannot be read.";
        }

        // The row may have changed again since it was last read, so its claim is taken afresh.
        var expected = entry is OutcomeChanged change ? change.After : StoredCase.After(null, entry).Outcome;
        claims.Remove(id);
        if (stored.Outcome.Sequence > sequence)
        {
            claims[id] = stored.Outcome.Sequence;
        }
        else if (stored.Outcome != expected)
        {
            return OtherOutcome;
        }

        if (entry is not Predicted { Case: var served })
        {
            return null;
        }

        if (stored.Served is { } copy && !IsSame(copy, served))
        {
            return "The case's row differs from its entry in the journal.";
        }

        var isFiled = new StoredCase(served, stored.Outcome).IsFiledAs(row, model);
        return isFiled ? null : "The case's row is filed under another id, time or due date than its own.";
    }

    /// <param name="storedCases">How many rows there were when the journal ended where the state does.</param>
    public async Task<(long Sequence, string? Id, string Message)?> Finish(SiteState state, long storedCases)
    {
        var kept = state.Feed.Cases - state.Feed.Expired;
        if (kept != storedCases)
        {
            return (
                state.Sequence + 1,
                null,
                $"The journal ends at entry {state.Sequence} with {kept} cases, but the site has stored {storedCases} cases."
            );
        }

        // A row may rightly name an entry that was written while this ran.
        var head = await journal.End(state.Sequence);
        foreach (var (id, claimed) in claims)
        {
            if (claimed <= state.Sequence || claimed > head)
            {
                return (claimed, id, OtherOutcome);
            }
        }

        return null;
    }

    private static bool IsSame(ServedCase copy, ServedCase served) =>
        copy with { Values = served.Values, Means = served.Means } == served
        && copy.Values.AsSpan().SequenceEqual(served.Values)
        && Numbers.AreClose(copy.Means, served.Means);
}
