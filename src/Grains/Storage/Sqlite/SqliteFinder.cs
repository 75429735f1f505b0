using Microsoft.Data.Sqlite;

namespace RevisionGrid.Grains;

/// <summary>A connection with the look-ups that every case needs, prepared. One thread uses it at a time.</summary>
internal sealed class SqliteFinder : IDisposable
{
    private readonly SqliteConnection connection;
    private readonly SqliteStatement findCase;
    private readonly SqliteStatement findEntry;

    public SqliteFinder(string connectionString)
    {
        connection = new SqliteConnection(connectionString);
        connection.Open();
        findCase = new(connection, "select id, time, sequence, due, record, episode from cases where site = ? and id = ?");
        findEntry = new(
            connection,
            """
            select sequence, hash, entries,
                (select hash from journal where site = ?1 and sequence < found.sequence order by sequence desc limit 1)
            from journal found where site = ?1 and sequence <= ?2 order by sequence desc limit 1
            """
        );
    }

    public List<CaseRow> Cases(long site, IReadOnlyCollection<string> ids)
    {
        static CaseRow? Read(SqliteStatement row) =>
            new(row.Text(0)!, row.Number(1)!.Value, row.Number(2)!.Value, row.Number(3), row.Bytes(4)!, row.Text(5));

        using var transaction = Together(ids.Count);
        var rows = new List<CaseRow>();
        foreach (var id in ids)
        {
            if (findCase.Bind(site).Bind(id).Run(Read) is { } row)
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    public List<LinkedRow> Entries(long site, long[] sequences)
    {
        static LinkedRow Read(SqliteStatement row) => new(new(row.Number(0)!.Value, row.Bytes(1)!, row.Bytes(2)!), row.Bytes(3));

        using var transaction = Together(sequences.Length);
        var rows = new List<LinkedRow>();

        // From the last, since a row's own number then shows which of the others it holds too.
        for (var i = sequences.Length - 1; i >= 0; i--)
        {
            var isHeld = rows is [.., var latest] && latest.Row.Sequence <= sequences[i];
            if (!isHeld && findEntry.Bind(site).Bind(sequences[i]).Run(Read) is { } row)
            {
                rows.Add(row);
            }
        }

        return rows;
    }

    public void Dispose()
    {
        findCase.Dispose();
        findEntry.Dispose();
        connection.Dispose();
    }

    // One transaction for many look-ups saves taking the log's lock for each.
    private SqliteTransaction? Together(int count) => count > 8 ? connection.BeginTransaction(deferred: true) : null;
}
