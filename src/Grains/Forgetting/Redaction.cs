using System.Data.Common;
using System.Security.Cryptography;
using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Cases and episode rows, by id and by key.</summary>
internal sealed record Selection(HashSet<string> Ids, HashSet<string> Keys)
{
    /// <summary>These cases, with their stays and the events that were reported by their ids.</summary>
    public static Selection Of(IReadOnlyCollection<StoredCase> cases) =>
        new(
            [.. cases.Select(one => one.Served.Id)],
            [
                .. cases.Select(one => StoredEpisode.KeyOfCase(one.Served.Id)),
                .. cases.Select(one => one.Served.Episode).OfType<string>().Select(StoredEpisode.KeyOfEpisode),
            ]
        );

    public bool Has(Entry entry) => (entry.CaseId is { } id && Ids.Contains(id)) || (entry.EpisodeKey is { } key && Keys.Contains(key));
}

/// <summary>
/// Removes every entry about some cases from a closed site's journal, and their rows from the other tables, in one commit. The site is
/// then loaded again from its first entry.
/// </summary>
/// <param name="expired">What is kept of the cases, if they are expiring.</param>
internal sealed class Redaction(SiteLedger site, Selection selection, Expired? expired = null)
{
    // Rewritten rows are joined, or every commit that a site ever made would keep a row. This is about as many as a usual one holds.
    private const int EntriesPerRow = 12;

    private readonly List<(JournalRow Row, long Last)> rewritten = [];
    private readonly List<Entry> entries = [];
    private (long First, byte[] PreviousHash, JournalRow Last, bool IsNew)? open;
    private byte[] seals = [];
    private bool hasKeptCase;
    private bool hasPlacedExpired;
    private bool isOffRecord;

    public static byte[] Including(byte[] seals, JournalRow row) => SHA256.HashData([.. seals, .. row.Seal]);

    /// <summary>For a journal that a repair has cut, perhaps before the entry that vouched for its rewritten rows.</summary>
    public static async Task VouchAgain(SiteLoader loader)
    {
        var site = (await loader.Load()).Ledger;
        if (site.Exists && await site.Journal.After(0).AnyAsync(row => !row.Seal.IsEmpty))
        {
            // The relearning that followed the removal may have been lost too.
            site.Record(await new Relearner(site.Designs, site.Version, site.Journal).Relearn(site.State.Sequence));
            await new Redaction(site, Selection.Of([])).Run(loader, erased: 0, _ => Task.CompletedTask);
        }
    }

    /// <param name="erased">The cases that the site is to relearn without.</param>
    /// <param name="audit">Writes the audit entry.</param>
    public async Task Run(SiteLoader loader, int erased, Func<DbConnection, Task> audit)
    {
        await site.Commit();
        var previous = JournalRow.FirstHash(site.Key);
        await foreach (var row in site.Journal.After(0))
        {
            await Add(row, previous);
            previous = row.Hash;
        }

        CloseRow();
        await loader.Forget();
        if (expired is not null)
        {
            // The entries that are left no longer give the posterior.
            site.Record(site.State.SaveLearning());
        }

        site.Record(new Sealing(seals, erased));
        site.With(Store);
        site.With(audit);
        await site.Commit();
    }

    private async Task Add(JournalRow row, byte[] previousHash)
    {
        var (left, isChanged) = (new List<Entry>(), false);
        foreach (var (_, entry) in row.Entries())
        {
            left.Add(await Replace(entry));
            isChanged |= !ReferenceEquals(left[^1], entry);
        }

        if (!isChanged && row.Seal.IsEmpty && (hasKeptCase || expired is null))
        {
            CloseRow();
            return;
        }

        // No case is read from a row without decoding all of it, so a large entry gets a row to itself.
        var isLarge = left.Exists(entry => entry is Expired or RevisionCut { Learner.Length: > 0 });
        if (isLarge)
        {
            CloseRow();
        }

        open = open is var (first, before, _, _) ? (first, before, row, true) : (row.Sequence, previousHash, row, isChanged);
        foreach (var entry in left)
        {
            if (entry is Gap gap && entries is [.., Gap last])
            {
                entries[^1] = new Gap(last.Entries + gap.Entries, last.Taught || gap.Taught);
            }
            else
            {
                entries.Add(entry);
            }
        }

        if (isLarge || entries.Count >= EntriesPerRow)
        {
            CloseRow();
        }
    }

    private async ValueTask<Entry> Replace(Entry entry)
    {
        var isRemoved = selection.Has(entry);
        hasKeptCase |= entry is Predicted && !isRemoved;

        // Nothing before the first kept case is needed to recompute an answer.
        var isSpent = expired is not null && !hasKeptCase;
        var left = entry switch
        {
            _ when expired is not null && (isRemoved || entry is Expired) && !hasPlacedExpired => expired,
            Expired when expired is not null => new Gap(1, Taught: true),
            _ when isRemoved => Gap.For(entry),
            Adopted or Relearned or EvidenceSpent or Sealing { Erased: 0 } when isSpent => Gap.For(entry),
            RevisionCut { Learner.Length: > 0 } cut when isSpent => cut with { Learner = [] },
            RevisionCut { Learner: [] } cut when isOffRecord && hasKeptCase => await WithLearner(cut),
            _ => entry,
        };
        hasPlacedExpired |= left is Expired;
        isOffRecord = SiteState.IsOffRecordAfter(left, isOffRecord);
        return left;
    }

    /// <summary>Lets verification resume at this revision.</summary>
    private async Task<RevisionCut> WithLearner(RevisionCut cut) =>
        await RevisionTable.Find(site.Journal, cut.Revision) is { } stored ? cut with { Learner = stored.Learner } : cut;

    private void CloseRow()
    {
        if (open is var (first, previousHash, last, isNew))
        {
            var row = isNew ? JournalRow.Rewritten(first, previousHash, entries, last) : last;
            rewritten.AddRange(isNew ? [(row, last.Sequence)] : []);
            seals = row.Seal.IsEmpty ? seals : Including(seals, row);
        }

        open = null;
        entries.Clear();
    }

    private async Task Store(DbConnection connection)
    {
        var id = site.Row.Id;
        await connection.ExecuteAsync(
            """
            delete from journal where site = @id and sequence between @Sequence and @Last;
            insert into journal (site, sequence, hash, entries) values (@id, @Sequence, @Hash, @Bytes)
            """,
            rewritten.Select(one => new
            {
                id,
                one.Row.Sequence,
                one.Last,
                one.Row.Hash,
                one.Row.Bytes,
            })
        );
        await connection.ExecuteAsync("delete from cases where site = @id and id = @name", selection.Ids.Select(name => new { id, name }));
        var episodes = await connection.QueryAsync<string>("select name from episodes where site = @id", new { id });
        await connection.ExecuteAsync(
            "delete from episodes where site = @id and name = @name",
            episodes.Where(selection.Keys.Contains).Select(name => new { id, name })
        );
        await RemoveLost(connection, id);
        await SummaryTable.Discard(connection, id);
        await connection.ExecuteAsync(
            "delete from checkpoints where site = @id; update sites set rewritings = rewritings + 1 where id = @id",
            new { id }
        );
    }

    /// <summary>From what a repair kept aside. A row that cannot be read may hold anyone, and goes too.</summary>
    private async Task RemoveLost(DbConnection connection, long id)
    {
        var cases = await connection.QueryAsync<string>("select id from lost_cases where site = @id", new { id });
        await connection.ExecuteAsync(
            "delete from lost_cases where site = @id and id = @name",
            cases.Where(selection.Ids.Contains).Select(name => new { id, name })
        );

        var rows = await connection.QueryAsync<(long Sequence, byte[] Entries)>(
            "select sequence, entries from lost_journal where site = @id",
            new { id }
        );
        var concerned = rows.Where(row =>
            selection.Keys.Count > 0
            && Damage
                .Unless(new JournalRow(row.Sequence, [], row.Entries), lost => lost.Entries().Select(item => item.Entry).ToList())
                ?.Exists(selection.Has)
                is not false
        );
        await connection.ExecuteAsync(
            "delete from lost_journal where site = @id and sequence = @Sequence",
            concerned.Select(row => new { id, row.Sequence })
        );
    }
}
