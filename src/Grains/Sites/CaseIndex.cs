using Dapper;

namespace RevisionGrid.Grains;

/// <summary>
/// A site's case rows, each joined to its entry in the journal. A row that fails its checksum, or disagrees with that entry, is rebuilt
/// from the journal before anyone sees it.
/// </summary>
internal sealed class CaseIndex(SiteJournal journal, Designs model)
{
    private const int PageRows = Limits.PageItems;
    private const string Columns = "id, time, sequence, due, record, episode";

    private const string Forwards = "(time, sequence) > (@time, @sequence) and time < @end order by time, sequence";
    private const string Backwards = "(time, sequence) < (@time, @sequence) order by time desc, sequence desc";

    private Database Database => journal.Database;

    /// <summary>As stored, in order of id.</summary>
    public static Task<List<CaseRow>> Rows(Database database, long site, string after) =>
        Select(
            database,
            "site = @site and id > @after order by id limit @PageRows",
            new
            {
                site,
                after,
                PageRows,
            }
        );

    /// <summary>Those of these cases that the site has, in any order.</summary>
    public async ValueTask<List<StoredCase>> Find(IReadOnlyCollection<string> ids) =>
        await Database.FindCases(journal.Site, ids) is [_, ..] rows ? await Read(rows) : [];

    public async Task<List<StoredCase>> OfEpisode(string episode) =>
        await Read(await Select(Database, "site = @Site and episode = @episode", new { journal.Site, episode }));

    /// <summary>Cases that have fallen due, oldest first.</summary>
    public async Task<List<StoredCase>> Due(DateTime now, int limit)
    {
        var rows = await Select(
            Database,
            "site = @Site and due <= @Ticks order by due, sequence limit @limit",
            new
            {
                journal.Site,
                now.Ticks,
                limit,
            }
        );
        return (await Read(rows)).FindAll(stored => stored.Due(model) <= now);
    }

    public Task<long> CountDue(DateTime now) =>
        Database.Read(connection =>
            connection.ExecuteScalarAsync<long>(
                "select count(*) from cases where site = @Site and due <= @Ticks",
                new { journal.Site, now.Ticks }
            )
        );

    /// <summary>The counted cases nearest before one, and those from it onwards up to a time, each in order of time.</summary>
    public async Task<(List<StoredCase> Before, List<StoredCase> From)> Around(ServedCase served, int before, int from, DateTime until)
    {
        static ValueTask<List<StoredCase>> Counted(IAsyncEnumerable<List<StoredCase>> pages, int count) =>
            pages.SelectMany(page => page).Where(stored => stored.Outcome.Uncounted is null).Take(count).ToListAsync();

        var earlier = await Counted(Walk(Backwards, served.Time.Ticks, served.Sequence, 0, before), before);
        earlier.Reverse();
        return (earlier, await Counted(Walk(Forwards, served.Time.Ticks, served.Sequence - 1, until.Ticks + 1, from), from));
    }

    public IAsyncEnumerable<List<StoredCase>> InTimeOrder(CasePeriod period) =>
        Walk(Forwards, period.From.UtcTicks, 0, period.To.UtcTicks, PageRows);

    public async Task<DateTime> NextDue(DateTime? after = null)
    {
        const string Sql = "select min(due) from cases where site = @Site and due > @after";
        var due = await Database.Read(connection =>
            connection.ExecuteScalarAsync<long?>(Sql, new { journal.Site, after = after?.Ticks ?? long.MinValue })
        );
        return Ticks.Utc(Math.Clamp(due ?? long.MaxValue, 0, DateTime.MaxValue.Ticks));
    }

    /// <summary>In order of id.</summary>
    public async Task<List<StoredCase>> Page(string after) => await Read(await Rows(Database, journal.Site, after));

    /// <summary>In order of id.</summary>
    public async IAsyncEnumerable<StoredCase> All()
    {
        for (var after = ""; await Page(after) is [.., var last] page; after = last.Served.Id)
        {
            foreach (var stored in page)
            {
                yield return stored;
            }
        }
    }

    /// <summary>Replaces every row with what the journal gives. The site must not serve until this has run to its end.</summary>
    public async Task Rebuild()
    {
        await Database.Write(connection => connection.ExecuteAsync("delete from cases where site = @Site", new { journal.Site }));
        List<Entry> entries = [];
        await foreach (var row in journal.After(0))
        {
            entries.AddRange(row.Entries().Select(item => item.Entry).Where(entry => entry.CaseId is not null));
            if (entries.Count >= Limits.BatchItems)
            {
                await Store(entries);
                entries.Clear();
            }
        }

        await Store(entries);
    }

    private static Task<List<CaseRow>> Select(Database database, string filter, object parameters) =>
        database.Read(async connection =>
        {
            var rows = await connection.QueryAsync<(string Id, long Time, long Sequence, long? Due, byte[] Record, string? Episode)>(
                $"select {Columns} from cases where {filter}",
                parameters
            );
            return rows.Select(row => new CaseRow(row.Id, row.Time, row.Sequence, row.Due, row.Record, row.Episode)).ToList();
        });

    private static void Fold(Dictionary<string, StoredCase> cases, Entry entry) =>
        cases[entry.CaseId!] = StoredCase.After(cases.GetValueOrDefault(entry.CaseId!), entry);

    private async IAsyncEnumerable<List<StoredCase>> Walk(string direction, long time, long sequence, long end, int rows)
    {
        while (
            await Select(
                Database,
                $"site = @Site and {direction} limit @rows",
                new
                {
                    journal.Site,
                    time,
                    sequence,
                    end,
                    rows,
                }
            )
                is [.., var last] page
        )
        {
            yield return await Read(page);
            if (page.Count < rows)
            {
                yield break;
            }

            (time, sequence) = (last.Time, last.Sequence);
        }
    }

    private async Task Store(List<Entry> entries)
    {
        var cases = (await Find(entries.Select(entry => entry.CaseId!).ToHashSet())).ToDictionary(stored => stored.Served.Id);
        entries.ForEach(entry => Fold(cases, entry));
        var rows = cases
            .Values.Select(stored => stored.ToRow(model))
            .Select(row => new
            {
                journal.Site,
                row.Id,
                row.Time,
                row.Sequence,
                row.Due,
                row.Record,
                row.Episode,
            })
            .ToList();
        await Database.Write(connection =>
            connection.ExecuteAsync(
                $"""
                insert into cases (site, {Columns}) values (@Site, @Id, @Time, @Sequence, @Due, @Record, @Episode)
                on conflict (site, id) do update set due = excluded.due, record = excluded.record
                """,
                rows
            )
        );
    }

    private async Task<List<StoredCase>> Read(List<CaseRow> rows)
    {
        var filed = rows.ConvertAll(FiledOutcome.TryRead);
        var journalled = await journal.CasesAt([.. rows.Where((_, i) => filed[i] is { Served: null }).Select(row => row.Sequence)]);
        StoredCase? Join(CaseRow row, FiledOutcome? record)
        {
            var served = record?.Served ?? journalled.GetValueOrDefault(row.Sequence);
            var stored = record is null || served is null ? null : new StoredCase(served, record.Outcome);
            return stored?.IsFiledAs(row, model) is true ? stored : null;
        }

        var read = rows.Zip(filed, Join).ToList();
        var damaged = rows.Where((_, i) => read[i] is null).ToList();
        var mended = damaged.Count == 0 ? [] : await Mend(damaged);
        return [.. rows.Select((row, i) => read[i] ?? mended.GetValueOrDefault(row.Id)).OfType<StoredCase>()];
    }

    private async Task<Dictionary<string, StoredCase>> Mend(List<CaseRow> damaged)
    {
        var (ids, cases) = (damaged.Select(row => row.Id).ToHashSet(), new Dictionary<string, StoredCase>());
        await foreach (var row in journal.After(0))
        {
            foreach (var (_, entry) in row.Entries().Where(item => item.Entry.CaseId is { } id && ids.Contains(id)))
            {
                Fold(cases, entry);
            }
        }

        // A row that the site has written since is left as it is. One of which the journal knows nothing is only kept from falling due.
        var changes = damaged.ConvertAll(old =>
        {
            var row = cases.GetValueOrDefault(old.Id)?.ToRow(model) ?? old with { Due = null };
            return new
            {
                journal.Site,
                row.Id,
                row.Time,
                row.Sequence,
                row.Due,
                row.Record,
                row.Episode,
                old = old.Record,
            };
        });
        await Database.Write(connection =>
            connection.ExecuteAsync(
                """
                update cases set time = @Time, sequence = @Sequence, due = @Due, record = @Record, episode = @Episode
                where site = @Site and id = @Id and record = @old
                """,
                changes
            )
        );
        return cases;
    }
}
