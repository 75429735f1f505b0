using System.Diagnostics;

namespace RevisionGrid.Bench.Faults;

/// <param name="Injected">A flipped bit counts once it is stored, and a cut write once a commit has been cut.</param>
/// <param name="UnreadDamage">The problems that verification found before the repair.</param>
internal sealed record FaultReport(IReadOnlyList<FaultKind> Injected, IReadOnlyList<(string What, long Count)> Totals, int UnreadDamage);

/// <summary>
/// Injects faults into simulated traffic, and throws at the first thing lost, doubled or wrong. The seed fixes the faults and each site's
/// calls, but not how they interleave.
/// </summary>
/// <param name="longestOutage">The others' patience with a silent silo is about 7 s, so a longer outage leads to an eviction.</param>
/// <param name="progress">Is told of each outage.</param>
internal sealed class FaultRun(int count, int seed, TimeSpan longestOutage, Action<string> progress)
{
    private const int CallsBetweenFaults = 10;

    // Only ends a run that would hang.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    private readonly List<FaultKind> injected = [];
    private volatile bool isFinishing;

    /// <param name="logs">A file for the silos' logs.</param>
    public async Task<FaultReport> Run(string? logs = null)
    {
        await using var cluster = new FaultyCluster();
        using var stop = new CancellationTokenSource();
        var (calls, seeds) = (new Calls(cluster.Silos, stop.Token), new Random(seed));
        Feeds[] models = [.. Enumerable.Range(1, Feeds.Models).Select(number => new Feeds(calls, $"m{number}", seeds))];
        try
        {
            await cluster.Begin();
            await Task.WhenAll(models.Select(model => model.Begin())).WaitAsync(Patience);
            var callers = models.SelectMany(model => model.Both).Select(site => Task.Run(() => Call(site))).ToList();
            await await Task.WhenAny([InjectAll(cluster, calls, stop.Token), cluster.Supervising, .. callers]);
            isFinishing = true;
            await Task.WhenAll(callers).WaitAsync(Patience);
            return await Check(cluster, calls, models).WaitAsync(Patience);
        }
        finally
        {
            await stop.CancelAsync();
            await (logs is null ? Task.CompletedTask : File.WriteAllTextAsync(logs, cluster.Silos.Logs));
            Array.ForEach(models, model => model.Dispose());
        }
    }

    private async Task Call(SiteFeed site)
    {
        while (!isFinishing)
        {
            await site.Step().WaitAsync(Patience);

            // Leaves some of a small machine to the silo that is starting.
            await Task.Delay(100);
        }
    }

    private async Task InjectAll(FaultyCluster cluster, Calls calls, CancellationToken stop)
    {
        var (clock, outage) = (Stopwatch.StartNew(), Task.CompletedTask);
        foreach (var fault in Fault.Plan(count, seed))
        {
            if (fault.IsOutage)
            {
                await outage;
                progress($"{clock.Elapsed:mm\\:ss} Fault {injected.Count + 1} of {count}: {fault.Kind}, after {calls.Answered} calls.");
                outage = cluster.Inject(fault, longestOutage).WaitAsync(Patience, stop);
            }
            else
            {
                await cluster.Inject(fault, longestOutage).WaitAsync(Patience, stop);
                var enough = calls.Answered + CallsBetweenFaults;
                while (calls.Answered < enough)
                {
                    await Task.Delay(20, stop);
                }
            }

            injected.Add(fault.Kind);
        }

        await outage;
    }

    private async Task<FaultReport> Check(FaultyCluster cluster, Calls calls, Feeds[] models)
    {
        var (adoptions, unread, entries) = (0, 0, 0L);
        foreach (var model in models)
        {
            adoptions += await JournalAudit.Check(cluster.Silos.Database, model);
            await Task.WhenAll(model.Both.Select(site => site.ReadMetrics()));

            // Damage that no call has read is still there, and verification rightly reports it.
            unread += (await calls.Post<Verification>($"{model.Path}/verify")).Problems.Count;
            var repair = await calls.Post<RepairResult>($"{model.Path}/repair", new RepairRequest());
            Assert.Empty(repair.Remaining);
            Assert.All(repair.Repaired, site => Assert.Equal(0, site.LostEntries));

            var verification = await calls.Post<Verification>($"{model.Path}/verify");
            Assert.Empty(verification.Problems);
            Assert.Equal((true, model.Both.Sum(site => site.Cases.Count)), (verification.Ok, verification.Predictions));
            await JournalAudit.Check(cluster.Silos.Database, model);
            await Task.WhenAll(model.Both.Select(site => site.ReadMetrics()));
            entries += verification.Entries;
        }

        var sites = models.SelectMany(model => model.Both).ToList();
        var cases = sites.SelectMany(site => site.Cases).ToList();
        var corrections = cases.Count(item => item.Outcomes.Count > 1);
        var audit = await Actions(calls);
        Assert.Equal(corrections, audit.Count(action => action == "outcome.corrected"));
        Assert.DoesNotContain("entries.lost", audit);
        return new(
            injected,
            [
                ("calls answered", calls.Answered),
                ("attempts repeated", calls.Repeated),
                ("predictions", cases.Count),
                ("outcomes", cases.Count(item => item.Outcomes.Count > 0)),
                ("corrections", corrections),
                ("changes of mode", audit.Count(action => action == "mode.changed")),
                ("adoptions", adoptions),
                ("journal entries", entries),
                ("evictions of a running silo", cluster.Evictions),
            ],
            unread
        );
    }

    private static async Task<List<string>> Actions(Calls calls)
    {
        List<string> actions = [];
        long? before = long.MaxValue;
        while (before is not null)
        {
            var page = await calls.Get<Page<AuditEntry>>($"audit?limit=1000&before={before}");
            actions.AddRange(page.Items.Select(entry => entry.Action));
            before = page.Next;
        }

        return actions;
    }
}
