using Dapper;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>Holds a site's snapshot, status, share and summaries to its journal, each at the entry that it says it includes.</summary>
internal sealed class DerivedCheck
{
    private readonly List<(StoredPart Part, long Sequence, string Message)> problems = [];
    private readonly Stored stored;
    private readonly List<StoredMonth> months;
    private readonly SiteStatus? status;
    private readonly SiteState? snapshot;
    private readonly Designs model;
    private readonly MonthlySummaries recomputed;
    private bool isSnapshotMatched;

    private DerivedCheck(Designs designs, GrainKey key, byte[] saved, Stored stored, List<StoredMonth> months)
    {
        (this.stored, this.months) = (stored, months);

        // The summaries may be for thresholds that have only just been replaced.
        var thresholds = Damage.Unless(stored.Thresholds, Document.Read<double[]>) ?? designs.Latest.Spec.Thresholds;
        model = thresholds.SequenceEqual(designs.Latest.Spec.Thresholds) ? designs : new(designs.Versions, thresholds);
        recomputed = new(model);
        snapshot = Damage.Unless(saved, bytes => SiteState.FromSnapshot(designs, key, bytes));
        isSnapshotMatched = saved.Length == 0 || SiteState.IsFromBeforeChecksums(saved);
        status = stored.Status is null ? null : Damage.Unless(stored.Status, text => SummaryTable.ReadStatus(text, stored.Summarised));
    }

    /// <summary>The first entry of the journal's last row, when the rest was read.</summary>
    public long LastRow => stored.LastRow;

    public long Cases => stored.Cases;

    /// <summary>The last entry of which there is a sound sign.</summary>
    public long Reached => Math.Max(status is null ? 0 : stored.Summarised, snapshot?.Sequence ?? 0);

    public static async Task<DerivedCheck> Read(SiteJournal journal, Designs model, SiteSnapshot snapshot)
    {
        // The snapshot is read first and the rest in one statement, so that they agree although the site is being written to.
        var saved = await snapshot.Read();
        var rows = await journal.Database.Read(connection =>
            connection.QueryAsync<(
                long Cases,
                long LastRow,
                long Summarised,
                string Thresholds,
                string? Status,
                byte[]? Share,
                long Stopped,
                int? Month,
                int? Version,
                byte[] Totals,
                byte[] Summary
            )>(
                """
                select (select count(*) from cases where site = @Site), (select coalesce(max(sequence), 0) from journal where site = @Site),
                    summarised, thresholds, status, share, case when damage is null then 0 else 1 end,
                    month, summaries.spec_version, totals, summary
                from sites left join summaries on site = id where id = @Site
                """,
                new { journal.Site }
            )
        );
        var site = rows.First();
        var months = rows.Where(row => row.Month is not null)
            .Select(row => new StoredMonth(row.Month!.Value, row.Version!.Value, row.Totals, row.Summary))
            .ToList();
        return new(
            model,
            journal.Key,
            saved,
            new(site.Cases, site.LastRow, site.Summarised, site.Thresholds, site.Status, site.Share, site.Stopped != 0),
            months
        );
    }

    public void Add(long sequence, Entry entry)
    {
        if (sequence <= stored.Summarised)
        {
            recomputed.Add(entry);
        }
    }

    /// <param name="state">At the end of a row.</param>
    public void Compare(SiteState state)
    {
        isSnapshotMatched |= snapshot?.Sequence == state.Sequence && snapshot.Matches(state);
        if (stored.Summarised == state.Sequence && status is not null && !(StatusMatches(status, state) && ShareMatches(state)))
        {
            problems.Add((StoredPart.Summaries, state.Sequence, "The stored status or share is not what the journal gives."));
        }
    }

    public IEnumerable<(StoredPart Part, long Sequence, string Message)> Finish()
    {
        if (stored.IsStopped)
        {
            problems.Add(
                (StoredPart.Summaries, stored.Summarised, "The site stopped serving because of damage, and has not been repaired.")
            );
        }

        if (status is null && (stored.Status is not null || stored.Summarised != 0))
        {
            problems.Add((StoredPart.Summaries, stored.Summarised, "The stored status does not match its checksum."));
        }

        var wrong = recomputed
            .Months.Keys.Except(months.Select(month => month.Key))
            .Concat(months.Where(month => !Matches(month)).Select(month => month.Key));
        foreach (var (month, _) in wrong.Take(1))
        {
            problems.Add(
                (
                    StoredPart.Summaries,
                    stored.Summarised,
                    $"The stored summary of {month / 12:D4}-{(month % 12) + 1:D2} is not what the journal gives."
                )
            );
        }

        if (!isSnapshotMatched)
        {
            problems.Add((StoredPart.Snapshot, snapshot?.Sequence ?? 0, "The snapshot is not the state that the journal gives."));
        }

        return problems;
    }

    private static bool StatusMatches(SiteStatus status, SiteState state)
    {
        static double[] Flat(IEnumerable<Coefficient> coefficients) => [.. coefficients.SelectMany(one => new[] { one.Mean, one.Sd })];

        return (status.Cases, status.Outcomes, status.Learned, status.Mode, status.Version)
                == (state.Feed.Cases, state.Feed.Outcomes, state.Learner.Learned, state.Serving.Mode, state.Version)
            && Numbers.AreClose(Flat(status.Coefficients), Flat(state.Learner.Coefficients()));
    }

    private bool ShareMatches(SiteState state) =>
        StoredNumbers.TryRead(stored.Share) is { } share && Numbers.AreClose(share, state.Learner.Share());

    private bool Matches(StoredMonth month)
    {
        try
        {
            var summary = new MonthSummary(model[month.Version]);
            var bytes = SummaryTable.ReadSummary(month.Summary, month.Month);
            summary.MergeBytes(bytes);

            // An earlier release's summary has fewer subgroups, and is never shown: reading it has its site make it again.
            var isOutdated = new StoredSummary(bytes, feed: null).IsOutdated;
            return recomputed.Months.TryGetValue(month.Key, out var expected)
                && Numbers.AreClose(
                    SummaryTable.Numbers(expected.Totals),
                    SummaryTable.Numbers(SummaryTable.ReadTotals(month.Totals, month.Month))
                )
                && (isOutdated || Numbers.AreClose(Content(expected), Content(summary), tolerance: 1e-5));
        }
        catch (Exception error) when (Damage.Explains(error) || error is InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>The counts and sums of every series in every group, and the mean logit of its bins.</summary>
    private static double[] Content(MonthSummary summary)
    {
        List<double> content = [summary.Feed.Cases, summary.Feed.Outcomes, summary.Feed.Treated, summary.Feed.ScoreSum];
        content.AddRange([summary.Feed.Replayed, .. summary.Savings.InOrder.SelectMany(day => new[] { day.Cases, day.Saved })]);
        var groups = summary.Subgroups.Cast<Subgroup?>().Prepend(null);
        foreach (
            var bins in groups
                .SelectMany(group => Enum.GetValues<Series>().Select(series => summary.Bins(series, group)))
                .Where(bins => bins.Sums.Cases > 0)
        )
        {
            var (sums, points) = (bins.Sums, bins.Points());
            content.AddRange([sums.Cases, sums.Events, sums.Expected, sums.Loss, sums.SquaredError, bins.LossGapSquares, .. sums.Flagged]);
            content.AddRange([
                points.TotalCases,
                points.TotalEvents,
                points.Logits.Zip(points.Cases, (logit, cases) => logit * cases).Sum() / sums.Cases,
            ]);
        }

        return [.. content];
    }

    private sealed record Stored(
        long Cases,
        long LastRow,
        long Summarised,
        string Thresholds,
        string? Status,
        byte[]? Share,
        bool IsStopped
    );

    private sealed record StoredMonth(int Month, int Version, byte[] Totals, byte[] Summary)
    {
        public SummaryKey Key => new(Month, Version);
    }
}
