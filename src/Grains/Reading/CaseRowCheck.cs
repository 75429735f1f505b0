namespace RevisionGrid.Grains;

/// <summary>Holds a site's case rows to its journal's entries, while the site may be changing them.</summary>
internal sealed class CaseRowCheck(SiteJournal journal, Designs model)
{
    private const string OtherOutcome = "The case's stored outcome is not the one in the journal.";

    // For each case whose row has changed since the entry at hand, the entry that the row says was the last to change it.
    private readonly Dictionary<string, long> claims = [];
    private Dictionary<string, StoredCase> rows = [];

    public async Task Fetch(IEnumerable<Entry> entries)
    {
        var records = await journal.Database.FindCases(journal.Site, entries.Select(entry => entry.CaseId).OfType<string>().ToHashSet());
        rows = records
            .Select(StoredCase.TryRead)
            .OfType<StoredCase>()
            .DistinctBy(stored => stored.Served.Id)
            .ToDictionary(stored => stored.Served.Id);
    }

    public string? Check(long sequence, Entry entry)
    {
        if (entry.CaseId is not { } id)
        {
            return null;
        }

        if (!rows.TryGetValue(id, out var stored))
        {
            return "The case's row is missing or cannot be read.";
        }

        // The row may have changed again since it was last read, so its claim is taken afresh.
        var expected = StoredCase.After(stored, entry);
        claims.Remove(id);
        if (stored.Outcome.Sequence > sequence)
        {
            claims[id] = stored.Outcome.Sequence;
        }
        else if (stored.Outcome != expected.Outcome)
        {
            return OtherOutcome;
        }

        var isSame =
            entry is not Predicted || stored.ToBytes().AsSpan().SequenceEqual((stored with { Served = expected.Served }).ToBytes());
        return isSame ? null : "The case's row differs from its entry in the journal.";
    }

    /// <param name="storedCases">How many rows there were when the journal ended where the state does.</param>
    public async Task<(long Sequence, string? Id, string Message)?> Finish(SiteState state, long storedCases)
    {
        if (state.Feed.Cases != storedCases)
        {
            return (
                state.Sequence + 1,
                null,
                $"The journal ends at entry {state.Sequence} with {state.Feed.Cases} cases, but the site has stored {storedCases} cases."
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

        for (var after = ""; await CaseIndex.Rows(journal.Database, journal.Site, after) is [.., var last] page; after = last.Id)
        {
            foreach (var row in page.Where(row => StoredCase.TryRead(row.Record)?.IsFiledAs(row, model) is not true))
            {
                return (row.Sequence, row.Id, "The case's row is filed under another id, time or due date than its own.");
            }
        }

        return null;
    }
}
