using System.Text;
using Dapper;
using Npgsql;

namespace RevisionGrid.Bench.Faults;

/// <summary>Flips one bit of one derived value behind the silos' backs.</summary>
internal sealed class BitFlipper(string database)
{
    private static readonly Dictionary<FaultKind, string[]> Columns = new()
    {
        [FaultKind.FlippedSnapshot] = ["grain_state.payload"],
        [FaultKind.FlippedCaseRow] = ["cases.record", "cases.record", "cases.time", "cases.sequence"],
        [FaultKind.FlippedSummary] = ["summaries.summary"],
        [FaultKind.FlippedTotals] = ["summaries.totals", "models.totals"],
        [FaultKind.FlippedStatus] = ["sites.status", "sites.summarised"],
        [FaultKind.FlippedShare] = ["sites.share", "sites.pooled_share"],
        [FaultKind.FlippedRevision] = ["revisions.learner", "revisions.document", "revisions.intercept", "revisions.time"],
    };

    /// <summary>Waits until there is such a value, and the database is up.</summary>
    public async Task Inject(FaultKind kind, Random random)
    {
        var target = Columns[kind][random.Next(Columns[kind].Length)].Split('.');
        while (!await TryFlip(target[0], target[1], random))
        {
            await Task.Delay(100);
        }
    }

    private static object? Flipped(object value, Random random)
    {
        switch (value)
        {
            case byte[] { Length: > 0 } bytes:
                bytes[random.Next(bytes.Length)] ^= (byte)(1 << random.Next(8));
                return bytes;
            case string text:
                // PostgreSQL stores neither invalid UTF-8 nor a zero byte as text.
                var ascii = Encoding.ASCII.GetBytes(text);
                ascii[random.Next(ascii.Length)] ^= (byte)(1 << random.Next(7));
                return ascii.Contains((byte)0) ? null : Encoding.ASCII.GetString(ascii);
            case long number:
                return number ^ (1L << random.Next(64));
            case double number:
                return BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(number) ^ (1L << random.Next(64)));
            default:
                return null;
        }
    }

    private async Task<bool> TryFlip(string table, string column, Random random)
    {
        // Callers return to their latest cases and revisions, so damage to those is the likeliest to be read.
        var order = table switch
        {
            "cases" => $"split_part(id, '-', 2) desc limit {SiteFeed.RecentCases}",
            "revisions" => "time desc limit 20",
            _ => "ctid",
        };
        try
        {
            await using var connection = new NpgsqlConnection(database);
            var site = table == "cases" ? $"and site = (select id from sites order by id offset {random.Next(Feeds.Sites)} limit 1)" : "";
            var rows = (
                await connection.QueryAsync(
                    $"select ctid::text as place, {column} as value from {table} where {column} is not null {site} order by {order}"
                )
            ).AsList();
            var row = rows.ElementAtOrDefault(random.Next(rows.Count));
            if (row is null || Flipped((object)row.value, random) is not { } flipped)
            {
                return false;
            }

            // A row that has been written since it was read has another place.
            var parameters = new { flipped, place = (string)row.place };
            return await connection.ExecuteAsync($"update {table} set {column} = @flipped where ctid = @place::tid", parameters) == 1;
        }
        catch (NpgsqlException error) when (error.IsTransient)
        {
            return false;
        }
    }
}
