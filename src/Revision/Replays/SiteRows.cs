namespace RevisionGrid.Revision;

/// <param name="Ticks">0 in a table without times.</param>
/// <param name="Outcome">To measure the row against, if it has one.</param>
internal readonly record struct ReplayedRow(int Row, bool? Outcome, long Ticks, double Score, double Revised);

/// <summary>
/// A replay's rows by site, in the order predicted. A site's rows lie far apart in the table, so whoever reads them more than once takes a
/// copy, which is several times quicker.
/// </summary>
internal sealed class SiteRows
{
    private readonly ReplayResult replay;
    private readonly int[][] rows;

    public SiteRows(ReplayResult replay)
    {
        var (cases, counts) = (replay.Cases, new int[replay.Cases.SiteNames.Count]);
        for (var row = 0; row < cases.Count; row++)
        {
            counts[cases.Site(row)]++;
        }

        (this.replay, rows) = (replay, Array.ConvertAll(counts, count => new int[count]));
        foreach (var row in replay.Order)
        {
            rows[cases.Site(row)][^counts[cases.Site(row)]--] = row;
        }
    }

    /// <summary>Works on every site in parallel, and returns the results in the order of the table's site names.</summary>
    public T[] Each<T>(Func<int, ReplayedRow[], T> work)
    {
        var results = new T[rows.Length];
        Parallel.For(0, rows.Length, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, site =>
            results[site] = work(site, Copy(rows[site]))
        );
        return results;
    }

    private ReplayedRow[] Copy(int[] own)
    {
        var (cases, copy) = (replay.Cases, new ReplayedRow[own.Length]);
        for (var i = 0; i < own.Length; i++)
        {
            var row = own[i];
            copy[i] = new(row, replay.Outcomes[row], cases.Time(row)?.Ticks ?? 0, cases.Score(row), replay.Revised[row]);
        }

        return copy;
    }
}
