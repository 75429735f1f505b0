using System.Data.Common;
using Dapper;
using static System.FormattableString;

namespace RevisionGrid.Grains;

/// <summary>
/// Ends a site's journal at its last good entry. Whatever tells of later entries is kept aside, and the audit and an alert say what was
/// lost.
/// </summary>
internal sealed class LostEntries(Database database, ModelRecord model, SiteRow row, JournalHead good)
{
    private const string Resend = "The feed should send them again.";

    private Subject Subject => model.Subject(row.Name);

    public static async Task MarkDamaged(DbConnection connection, Subject subject, long site, string damage, DateTime now)
    {
        if (
            await connection.ExecuteAsync("update sites set damage = @damage where id = @site and damage is null", new { site, damage })
            == 1
        )
        {
            await Alert(connection, subject, AlertKind.JournalDamaged, damage, now);
        }
    }

    public static async Task MarkRebuilt(DbConnection connection, long site)
    {
        await SummaryTable.Discard(connection, site);
        await connection.ExecuteAsync("update sites set rebuild = 0 where id = @site", new { site });
    }

    public static Task RecordLostSite(DbConnection connection, Subject subject, SiteMark lost, DateTime now) =>
        Report(connection, subject, Describe(0, lost.Head.Sequence, lost.Cases, lost.Outcomes), now);

    /// <summary>For a journal that is whole, but shorter than it was.</summary>
    /// <param name="remembered">Where the site had got to, if it was in memory.</param>
    public async Task Record(SiteMark current, SiteMark? remembered, long reached, DateTime now)
    {
        var traces = await FindTraces();
        var cases = Math.Max(traces.Cases, remembered?.Cases - current.Cases ?? 0);
        var outcomes = Math.Max(traces.Outcomes, remembered?.Outcomes - current.Outcomes ?? 0);
        var detail =
            reached > good.Sequence
                ? Describe(good.Sequence, Math.Max(reached, traces.Reached), cases, outcomes)
                : Invariant($"The journal's entries up to {reached} are no longer those that were committed. ")
                    + $"Some were lost, and others have taken their place. {Resend}";
        var changedMode = remembered is not null && (remembered.Mode, remembered.FrozenRevision) != (current.Mode, current.FrozenRevision);
        traces.Mode = changedMode ? remembered!.Mode : traces.Mode;
        if (remembered is not null && Document.Write(remembered.Quarantine) != Document.Write(current.Quarantine))
        {
            traces.Quarantine = remembered.Quarantine;
        }

        await database.Write(async connection =>
        {
            await SiteJournal.Fence(connection, row.Id, good);
            detail += await KeepAside(connection, traces, now);
            if (traces.Reached > good.Sequence || row.Summarised > good.Sequence)
            {
                await OrderRebuild(connection, rows: true);
            }

            await Report(connection, Subject, detail, now);
        });
    }

    /// <param name="rebuildRows">Whether case rows and revisions are to be rebuilt even if nothing was lost.</param>
    public async Task<SiteRepair> Repair(bool rebuildRows, Act act)
    {
        var traces = await FindTraces();
        var reached = Math.Max(traces.Reached, row.HasSoundStatus ? row.Summarised : 0);
        var isLost = reached > good.Sequence || traces.HasJournalRows;
        var rebuilt = isLost || rebuildRows ? "case rows, revisions, summaries and snapshot" : "summaries and snapshot";
        var loss = isLost
            ? Describe(good.Sequence, Math.Max(reached, good.Sequence + 1), traces.Cases, traces.Outcomes)
            : "No entry was lost.";
        var detail = await database.Write(async connection =>
        {
            if (isLost)
            {
                await connection.ExecuteAsync(
                    """
                    insert into lost_journal select site, @Ticks, sequence, hash, entries
                    from journal where site = @Id and sequence > @Sequence;
                    delete from journal where site = @Id and sequence > @Sequence
                    """,
                    new
                    {
                        row.Id,
                        act.Time.Ticks,
                        good.Sequence,
                    }
                );
                loss += await KeepAside(connection, traces, act.Time);
                await Alert(connection, Subject, AlertKind.EntriesLost, loss, act.Time);
            }

            await OrderRebuild(connection, isLost || rebuildRows);
            var whole = $"The site's {rebuilt} were rebuilt from its journal. {loss}";
            await AuditTable.Append(connection, Subject, act, "site.repaired", whole);
            return whole;
        });
        return new()
        {
            Site = row.Name,
            Detail = detail,
            LostEntries = isLost ? Math.Max(1, reached - good.Sequence) : 0,
            IdsToResend = isLost ? [.. traces.Ids.Take(Limits.BatchItems)] : [],
        };
    }

    private static string Describe(long good, long reached, long cases, long outcomes) =>
        Invariant($"Entries {good + 1} to {reached} of the journal were lost, with {cases} predictions and {outcomes} outcomes. {Resend}");

    private static async Task Report(DbConnection connection, Subject subject, string detail, DateTime now)
    {
        await AuditTable.Append(connection, subject, Act.BySystem(now, null), "entries.lost", detail);
        await Alert(connection, subject, AlertKind.EntriesLost, detail, now);
    }

    private static Task Alert(DbConnection connection, Subject subject, AlertKind kind, string detail, DateTime now) =>
        AlertTable.Ring(connection, new(subject, kind, now, now, Notify: true) { Detail = detail }, now);

    private async Task OrderRebuild(DbConnection connection, bool rows)
    {
        await SummaryTable.Discard(connection, row.Id);
        await connection.ExecuteAsync($"update sites set damage = null{(rows ? ", rebuild = 1" : "")} where id = @Id", new { row.Id });
    }

    /// <summary>Returns a sentence if the site's mode changes.</summary>
    private async Task<string> KeepAside(DbConnection connection, Traces traces, DateTime now)
    {
        await connection.ExecuteAsync(
            "insert into lost_cases select site, @Ticks, id, record from cases where site = @site and id = @id",
            traces.Ids.Select(id => new
            {
                site = row.Id,
                id,
                now.Ticks,
            })
        );
        await connection.ExecuteAsync("delete from mode_changes where site = @Id and sequence > @Sequence", new { row.Id, good.Sequence });

        // Someone had stopped the site from serving what it had learned. Losing that must not start it again.
        var lost = traces.LostSafeguards;
        if (lost.Length > 0)
        {
            await ModeOrders.ForSite(connection, row.Id, new(SiteMode.Shadow, Act.BySystem(now, lost.Trim())));
        }

        return lost;
    }

    /// <summary>What the other tables, and the journal past its break, still know of the lost entries.</summary>
    private async Task<Traces> FindTraces()
    {
        var traces = new Traces();
        for (var after = ""; await CaseIndex.Rows(database, row.Id, after) is [.., var last] page; after = last.Id)
        {
            page.ForEach(stored => traces.Add(stored, good.Sequence));
        }

        await foreach (var journalRow in new SiteJournal(database, row.Id, model.Key).Unchecked(good.Sequence))
        {
            traces.HasJournalRows = true;
            traces.Reach(journalRow.LastIfReadable);
            var changes = Damage.Unless(journalRow, readable =>
                readable.Entries().Select(item => item.Entry).OfType<Quarantined>().ToList()
            );
            traces.Quarantine = changes?.LastOrDefault()?.After ?? traces.Quarantine;
        }

        var (sequence, mode) = await database.Read(connection =>
            connection.QuerySingleOrDefaultAsync<(long, string?)>(
                "select sequence, mode from mode_changes where site = @Id and sequence > @Sequence order by sequence desc limit 1",
                new { row.Id, good.Sequence }
            )
        );
        traces.Reach(sequence);
        const string LaterEpisodes = "select record from episodes where site = @Id and sequence > @Sequence";
        foreach (
            var record in await database.Read(connection => connection.QueryAsync<byte[]>(LaterEpisodes, new { row.Id, good.Sequence }))
        )
        {
            traces.Reach(StoredEpisode.TryRead(record)?.Sequence ?? 0);
        }

        traces.Mode = mode is null ? null : Enum.Parse<SiteMode>(mode, ignoreCase: true);
        return traces;
    }

    private sealed class Traces
    {
        public List<string> Ids { get; } = [];
        public long Cases { get; private set; }
        public long Outcomes { get; private set; }
        public long Reached { get; private set; }
        public bool HasJournalRows { get; set; }
        public SiteMode? Mode { get; set; }
        public Quarantine Quarantine { get; set; } = Quarantine.None;

        /// <summary>Sentences for the audit, each after a space.</summary>
        public string LostSafeguards
        {
            get
            {
                string Lost(string what) => $" {what} was lost too, so the site is in shadow.";

                var periods = Quarantine.Periods.TakeLast(10).Select(period => $"from {period.From:u} until {period.To:u}").ToList();
                return (Mode is { } mode and not SiteMode.Live ? Lost($"A change of mode to {ContractJson.Name(mode)}") : "")
                    + (Quarantine.Hold is null ? "" : Lost("A hold on a broken feed"))
                    + (periods.Count == 0 ? "" : $"{Lost("What was set aside")} Set aside again the cases {string.Join(", ", periods)}.");
            }
        }

        public void Reach(long sequence) => Reached = Math.Max(Reached, sequence);

        public void Add(CaseRow row, long good)
        {
            var stored = FiledOutcome.TryRead(row);
            var (predictedAt, changedAt) = (stored?.Served?.Sequence ?? row.Sequence, stored?.Outcome.Sequence ?? 0);
            if (Math.Max(predictedAt, changedAt) > good)
            {
                Ids.Add(row.Id);
                Cases += predictedAt > good ? 1 : 0;
                Outcomes += changedAt > good ? 1 : 0;

                // Only the row's checksum shows that its number is not itself the damage.
                Reach(stored is null ? 0 : Math.Max(predictedAt, changedAt));
            }
        }
    }
}
