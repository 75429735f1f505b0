using Npgsql;

namespace RevisionGrid.Grains;

internal readonly record struct CaseSearch(long Site, IReadOnlyCollection<string> Ids);

internal readonly record struct EntrySearch(long Site, long[] Sequences);

/// <summary>The statements that every case needs. Each serves many sites in one round trip, with its rows passed as arrays.</summary>
internal static class PostgresCases
{
    // One statement is one transaction, so a silo that freezes halfway holds no lock. "is true" keeps the test a hashed look-up.
    private const string AppendSql = """
        with written as (
            insert into journal (site, sequence, hash, entries)
            select site, sequence, hash, entries from unnest($1, $2, $3, $4, $13) as given (site, sequence, hash, entries, previous)
            where previous = coalesce((select hash from journal where site = given.site order by sequence desc limit 1), '')
            on conflict do nothing returning site),
        continued as (
            insert into journal (site, sequence, hash, entries)
            select * from unnest($20, $21, $22, $23) as given (site) where (site in (select site from written)) is true),
        put as (
            insert into cases (site, id, time, sequence, due, record, episode)
            select * from unnest($5, $6, $7, $8, $9, $10, $14) as given (site) where (site in (select site from written)) is true
            on conflict (site, id) do update set due = excluded.due, record = excluded.record),
        tracked as (
            insert into episodes (site, name, time, sequence, record)
            select * from unnest($15, $16, $17, $18, $19) as given (site) where (site in (select site from written)) is true
            on conflict (site, name) do update set time = excluded.time, sequence = excluded.sequence, record = excluded.record),
        marked as (
            update sites set behind = 1, wake_at = given.wake_at from unnest($11, $12) as given (site, wake_at)
            where id = given.site and (given.site in (select site from written)) is true)
        select site from written
        """;

    private const string FindSql = """
        select search, cases.id, time, sequence, due, record, episode from unnest($1, $2, $3) as wanted (search, site, id)
        join cases on cases.site = wanted.site and cases.id = wanted.id
        """;

    private const string FindEntriesSql = """
        select search, sequence, hash, entries,
            (select hash from journal where site = found.site and sequence < found.sequence order by sequence desc limit 1)
        from (
            select distinct search, site,
                (select sequence from journal where site = wanted.site and sequence <= wanted.entry order by sequence desc limit 1)
            from unnest($1, $2, $3) as wanted (search, site, entry)) as starts (search, site, start),
        lateral (select * from journal where site = starts.site and sequence = starts.start limit 1) as found
        """;

    /// <summary>Says of each write whether it passed its site's fence. One that did not changes nothing.</summary>
    public static async Task<bool[]> Append(NpgsqlConnection connection, SiteWrite[] writes)
    {
        // A site has one write in flight, unless it gave one up and is trying again. Only the first can be right.
        // The order of sites is the order in which their rows are locked.
        var first = writes.DistinctBy(write => write.Site).OrderBy(write => write.Site).ToArray();
        var further = first.SelectMany(write => write.Rows.Skip(1), (write, row) => (write.Site, Row: row)).ToArray();
        var cases = first.SelectMany(write => write.Cases, (write, row) => (write.Site, Row: row)).ToArray();
        var episodes = first.SelectMany(write => write.Episodes, (write, row) => (write.Site, Row: row)).ToArray();
        var marked = Array.FindAll(first, write => write.WakeAt is not null);
        await using var command = new NpgsqlCommand(AppendSql, connection)
        {
            Parameters =
            {
                Column(first, write => write.Site),
                Column(first, write => write.Rows[0].Sequence),
                Column(first, write => write.Rows[0].Hash),
                Column(first, write => write.Rows[0].Bytes),
                Column(cases, item => item.Site),
                Column(cases, item => item.Row.Id),
                Column(cases, item => item.Row.Time),
                Column(cases, item => item.Row.Sequence),
                Column(cases, item => item.Row.Due),
                Column(cases, item => item.Row.Record),
                Column(marked, write => write.Site),
                Column(marked, write => write.WakeAt),
                Column(first, write => write.PreviousHash),
                Column(cases, item => item.Row.Episode),
                Column(episodes, item => item.Site),
                Column(episodes, item => item.Row.Key),
                Column(episodes, item => item.Row.Time),
                Column(episodes, item => item.Row.Sequence),
                Column(episodes, item => item.Row.Record),
                Column(further, item => item.Site),
                Column(further, item => item.Row.Sequence),
                Column(further, item => item.Row.Hash),
                Column(further, item => item.Row.Bytes),
            },
        };
        var written = new HashSet<long>();
        await using var reader = await command.ExecuteReaderAsync();
        while (await reader.ReadAsync())
        {
            written.Add(reader.GetInt64(0));
        }

        // The rows arrive before the commit, whose failure only the end of the results reports.
        await reader.NextResultAsync();
        return Array.ConvertAll(writes, write => written.Remove(write.Site));
    }

    public static Task<List<CaseRow>[]> Find(NpgsqlConnection connection, CaseSearch[] searches) =>
        Search(connection, FindSql, Array.ConvertAll(searches, search => (search.Site, search.Ids)), ReadCase);

    public static Task<List<LinkedRow>[]> Find(NpgsqlConnection connection, EntrySearch[] searches) =>
        Search(
            connection,
            FindEntriesSql,
            Array.ConvertAll(searches, search => (search.Site, (IReadOnlyCollection<long>)search.Sequences)),
            ReadRow
        );

    private static CaseRow ReadCase(NpgsqlDataReader row) =>
        new(
            row.GetString(1),
            row.GetInt64(2),
            row.GetInt64(3),
            row.GetFieldValue<long?>(4),
            row.GetFieldValue<byte[]>(5),
            row.IsDBNull(6) ? null : row.GetString(6)
        );

    private static LinkedRow ReadRow(NpgsqlDataReader row) =>
        new(
            new(row.GetInt64(1), row.GetFieldValue<byte[]>(2), row.GetFieldValue<byte[]>(3)),
            row.IsDBNull(4) ? null : row.GetFieldValue<byte[]>(4)
        );

    private static async Task<List<TRow>[]> Search<TKey, TRow>(
        NpgsqlConnection connection,
        string sql,
        (long Site, IReadOnlyCollection<TKey> Keys)[] searches,
        Func<NpgsqlDataReader, TRow> read
    )
    {
        var wanted = searches.SelectMany((search, index) => search.Keys.Select(key => (Search: index, search.Site, Key: key))).ToArray();
        await using var command = new NpgsqlCommand(sql, connection)
        {
            Parameters = { Column(wanted, item => item.Search), Column(wanted, item => item.Site), Column(wanted, item => item.Key) },
        };
        var found = Array.ConvertAll(searches, _ => new List<TRow>());
        await using var reader = await command.ExecuteReaderAsync();
        while (await reader.ReadAsync())
        {
            found[reader.GetInt32(0)].Add(read(reader));
        }

        return found;
    }

    private static NpgsqlParameter<TValue[]> Column<TRow, TValue>(TRow[] rows, Converter<TRow, TValue> value) =>
        new() { TypedValue = Array.ConvertAll(rows, value) };
}
