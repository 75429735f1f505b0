using System.Data.Common;
using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>What a site stores for others to read without waking it.</summary>
/// <param name="Months">To be stored as they are.</param>
/// <param name="HasAllMonths">Whether any other stored month is to go.</param>
internal sealed record SiteReport(
    JournalHead Head,
    SiteStatus Status,
    double[] Share,
    string Thresholds,
    DateTime? WakeAt,
    Dictionary<SummaryKey, MonthSummary> Months,
    bool HasAllMonths
);

/// <summary>A site's status and monthly summaries as stored. Each reader throws <see cref="InvalidDataException"/> on damage.</summary>
internal static class SummaryTable
{
    // A summary of format 1 starts with that number as a zigzag integer.
    private const byte BareSummaryStart = 2;

    public static SiteStatus ReadStatus(string stored, long summarised) => Document.Read<SiteStatus>(Checksum.Remove(stored, summarised));

    public static byte[] ReadSummary(byte[] stored, int month) => [.. Checksum.Remove(stored, month, BareSummaryStart)];

    /// <summary>One that an earlier release stored is mended as a damaged one is, since it would give wrong figures.</summary>
    public static byte[] ReadCurrentSummary(byte[] stored, int month)
    {
        var summary = ReadSummary(stored, month);
        return new StoredSummary(summary, feed: null).IsOutdated ? throw new InvalidDataException("The summary is outdated.") : summary;
    }

    /// <remarks>A new sum goes at the end, and is read with <c>ElementAtOrDefault</c>.</remarks>
    public static SummaryTotals ReadTotals(byte[] stored, int month)
    {
        var sums = StoredNumbers.Read(stored, month);
        return new((long)sums[0], (long)sums[1], (long)sums[2], sums[3], sums[4], sums[5], sums[6], sums[7], sums[8], sums[9]);
    }

    public static double[] Numbers(SummaryTotals totals) =>
        [
            totals.Cases,
            totals.Measured,
            totals.Events,
            totals.ExpectedOriginal,
            totals.ExpectedRevised,
            totals.ExpectedServed,
            totals.LossOriginal,
            totals.LossLocked,
            totals.LossRevised,
            totals.LossServed,
        ];

    /// <summary>Adds to each of these months what is stored of it. Returns false, having spoilt them, if any of that is damaged.</summary>
    public static async Task<bool> TryAddStored(Database database, long site, Dictionary<SummaryKey, MonthSummary> months)
    {
        if (months.Count == 0)
        {
            return true;
        }

        var stored = await database.Read(connection =>
            connection.QueryAsync<(int Month, int Version, byte[] Summary)>(
                "select month, spec_version, summary from summaries where site = @site and month between @first and @last",
                new
                {
                    site,
                    first = months.Keys.Min(key => key.Month),
                    last = months.Keys.Max(key => key.Month),
                }
            )
        );
        try
        {
            foreach (var (month, version, summary) in stored)
            {
                months.GetValueOrDefault(new(month, version))?.MergeBytes(ReadCurrentSummary(summary, month));
            }

            return true;
        }
        catch (Exception error) when (Damage.Explains(error))
        {
            return false;
        }
    }

    public static Task Store(Database database, SiteRow row, SiteReport report)
    {
        var site = row.Id;
        var months = report
            .Months.Select(month => new
            {
                site,
                month.Key.Month,
                month.Key.Version,
                totals = StoredNumbers.Write(Numbers(month.Value.Totals), month.Key.Month),
                summary = Checksum.Add(month.Value.ToBytes(), month.Key.Month),
            })
            .ToList();
        var columns = new
        {
            site,
            row.Summarised,
            report.Head.Sequence,
            report.Head.Hash,
            report.Thresholds,
            report.Status.Version,
            behind = report.Status.Relearning ? 1 : 0,
            wakeAt = report.WakeAt is { } time ? Math.Max(1, time.Ticks) : (long?)null,
            status = Checksum.Add(Document.Write(report.Status), report.Head.Sequence),
            share = report.Share.Length == 0 ? null : StoredNumbers.Write(report.Share),
        };
        return database.Write(async connection =>
        {
            // The conditions fence off a duplicate activation, which would add the same entries twice, and a site that is ahead of its
            // journal.
            var updated = await connection.ExecuteAsync(
                $"""
                update sites set summarised = @Sequence, thresholds = @Thresholds, behind = @behind, wake_at = @wakeAt, status = @status,
                    share = @share, spec_version = @Version
                where id = @site and summarised = @Summarised and {SiteJournal.EndsWithHash}
                """,
                columns
            );
            if (updated == 0)
            {
                throw new FencedException();
            }

            if (report.HasAllMonths)
            {
                await connection.ExecuteAsync("delete from summaries where site = @site", new { site });
            }

            await connection.ExecuteAsync(
                """
                insert into summaries (site, month, spec_version, totals, summary) values (@site, @Month, @Version, @totals, @summary)
                on conflict (site, month, spec_version) do update set totals = excluded.totals, summary = excluded.summary
                """,
                months
            );
        });
    }

    /// <summary>Forgets a site's summaries, so that it makes them afresh from its whole journal.</summary>
    public static Task Discard(DbConnection connection, long site) =>
        connection.ExecuteAsync(
            """
            update sites set summarised = 0, thresholds = '', status = null, share = null, behind = 1, wake_at = 1 where id = @site;
            delete from summaries where site = @site
            """,
            new { site }
        );
}
