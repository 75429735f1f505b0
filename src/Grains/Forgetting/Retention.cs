using Dapper;

namespace RevisionGrid.Grains;

/// <summary>Removes the cases that are older than the policy keeps, and keeps what they taught and added to the summaries.</summary>
internal sealed class Retention(SiteLedger site)
{
    // One commit removes them, and other sites' writes wait behind it.
    private const int CasesAtOnce = 20_000;

    // Each removal reads the whole journal while the site's callers wait, so they are spaced out.
    private const int RemovalsPerPeriod = 30;

    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    private DateTime nextLook;

    public DateTime NextLook => Days == 0 ? DateTime.MaxValue : nextLook;

    private int Days => site.State.Serving.Policy.RetentionDays ?? 0;

    /// <summary>A case stays for as long as its outcome may still come.</summary>
    private DateTime Cutoff =>
        Ticks.Earlier(site.Now.AddDays(-Days), site.WindowsClosedBefore(TimeSpan.FromDays(site.State.Serving.Policy.OverdueAfterDays)));

    public void LookSoon() => nextLook = DateTime.MinValue;

    public async Task<bool> IsDue()
    {
        if (NextLook > site.Now || site.State.Importing)
        {
            return false;
        }

        nextLook = site.Now + Day;
        var done = site.State.Feed.ExpiredBefore;
        return (await Oldest(Cutoff - done >= Days * Day / RemovalsPerPeriod ? Cutoff : Ticks.Earlier(done, Cutoff), 1)).Count > 0;
    }

    /// <summary>The site must be closed.</summary>
    public async Task Run(SiteLoader loader)
    {
        var cutoff = Cutoff;
        var cases = Days == 0 ? [] : await site.Cases.Find(await Oldest(cutoff, CasesAtOnce));
        foreach (var stay in cases.Count < CasesAtOnce ? [] : cases.Select(one => one.Served.Episode).OfType<string>().Distinct().ToList())
        {
            cases.AddRange(await site.Cases.OfEpisode(stay));
        }

        cases = [.. cases.DistinctBy(one => one.Served.Id)];
        if (cases.Count == 0)
        {
            return;
        }

        var selection = Selection.Of(cases);
        selection.Keys.UnionWith(await UnmatchedBefore(cutoff, cases.Max(one => one.Served.Sequence)));
        var (subject, act) = (site.Subject, Act.BySystem(site.Now, $"The policy keeps cases for {Days} days."));
        var detail = $"{cases.Count} cases from before {cutoff:yyyy-MM-dd HH:mm} UTC were removed.";
        await new Redaction(site, selection, await Remains(cases, selection, cutoff)).Run(loader, erased: 0, async connection =>
        {
            await connection.ExecuteAsync(
                """
                delete from lost_journal where site = @Id and lost_at < @Ticks;
                delete from lost_cases where site = @Id and lost_at < @Ticks
                """,
                new { site.Row.Id, cutoff.Ticks }
            );
            await AuditTable.Append(
                connection,
                subject,
                act,
                AuditRedaction.Expired,
                detail + await AuditRedaction.Run(connection, subject, selection.Ids, Mentions.None)
            );
            await Scrubs.Order(connection, isRequired: false);
        });
    }

    /// <summary>An outcome that waits to be learned keeps its case, and a stay goes only as a whole.</summary>
    private Task<List<string>> Oldest(DateTime before, int limit) =>
        site.Database.Read(async connection =>
            (
                await connection.QueryAsync<string>(
                    """
                    select id from cases c where site = @Id and time < @Ticks and due is null and (episode is null or not exists (
                        select 1 from cases where site = @Id and episode = c.episode and (time >= @Ticks or due is not null)))
                    order by time, sequence limit @limit
                    """,
                    new
                    {
                        site.Row.Id,
                        before.Ticks,
                        limit,
                    }
                )
            ).AsList()
        );

    /// <summary>Events that never found a case have no time of their own, and go with the cases that came around them.</summary>
    private Task<IEnumerable<string>> UnmatchedBefore(DateTime cutoff, long lastExpiring) =>
        site.Database.Read(connection =>
            connection.QueryAsync<string>(
                """
                select name from episodes where site = @Id and time = 0 and sequence < @lastExpiring
                    and sequence < (select coalesce(min(sequence), @lastExpiring) from cases where site = @Id and time >= @Ticks)
                    and not exists (select 1 from cases where site = @Id and id = substr(name, 2))
                """,
                new
                {
                    site.Row.Id,
                    cutoff.Ticks,
                    lastExpiring,
                }
            )
        );

    private async Task<Expired> Remains(List<StoredCase> cases, Selection selection, DateTime cutoff)
    {
        var (designs, counts, summaries) = (site.Designs, new Feed(), new MonthlySummaries(site.Designs));
        if (site.State.Feed.Expired > 0)
        {
            var earlier = await site
                .Journal.After(0)
                .SelectMany(row => row.Entries())
                .Select(item => item.Entry)
                .OfType<Expired>()
                .FirstAsync();
            counts.Add(earlier);
            summaries.Add(earlier);
        }

        foreach (var (served, outcome) in cases.OrderBy(one => one.Served.Sequence))
        {
            var (predicted, seen) = (new Predicted(served), served.Observe(designs.Of(served)));
            counts.Add(designs.Of(served), predicted, seen.Inputs);
            counts.Move(served.Time, default, outcome);
            summaries.Add(predicted);
            summaries.Add(seen, outcome, 1);
        }

        // Every version is taught, so that the model can still go back to any.
        List<(int Version, Relearned Saved)> learners = [];
        foreach (
            var version in Enumerable
                .Range(1, designs.Versions.Count)
                .Where(version => !learners.Exists(other => designs.LearnAlike(other.Version, version)))
        )
        {
            var relearner = new Relearner(designs, version, site.Journal) { Only = selection.Ids };
            var saved = await Task.Run(() => relearner.Relearn(site.State.Sequence));
            learners.Add((version, saved with { Through = relearner.AdoptedThrough }));
        }

        return new(
            Ticks.Later(cutoff, site.State.Feed.ExpiredBefore),
            counts,
            [.. learners],
            [.. summaries.Months.Select(month => (month.Key, month.Value.ToBytes()))]
        );
    }
}
