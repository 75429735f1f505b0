using RevisionGrid.Revision;
using static System.FormattableString;

namespace RevisionGrid.Grains;

/// <summary>
/// Watches events that overturn an assumed 0. They are corrections, which the other guards never see, so an extract that lists every
/// patient would be relearned unnoticed. A day's count is kept in memory only.
/// </summary>
internal sealed class LateEvents(SiteLedger site, FeedGuard guard)
{
    private const int Least = 50;

    private (DateTime Began, long Count, long Judged, DateTime First, DateTime Last) run;

    // Each look reads up to twice as many cases as there are events, so the looks grow rarer.
    public bool AreToBeJudged => run.Count >= Math.Max(Least, run.Judged + (run.Judged / 8));

    public void Add(DateTime caseTime)
    {
        run = site.Now - run.Began > TimeSpan.FromDays(1) ? (site.Now, 0, 0, caseTime, caseTime) : run;
        (run.Count, run.First, run.Last) = (run.Count + 1, Ticks.Earlier(run.First, caseTime), Ticks.Later(run.Last, caseTime));
    }

    /// <summary>They are a fault if they are most of the cases of their time, and twice what those cases' risks suggest.</summary>
    public async Task Judge()
    {
        run.Judged = run.Count;
        var (cases, expected) = (0L, 0.0);
        await foreach (var page in site.Cases.InTimeOrder(new(run.First, run.Last.AddTicks(1))))
        {
            var learned = page.Where(stored => stored.Outcome.Stage is Stage.Learned).Select(stored => stored.Served).ToList();
            cases += learned.Count;
            expected += learned.Sum(served => Math.Max(site.Designs.Of(served).Original(served.Score), served.Answer.Revised));
            if (cases >= 2 * run.Count)
            {
                return;
            }
        }

        if (run.Count > 2 * expected)
        {
            var message =
                Invariant($"Events came late for {run.Count:N0} of {cases:N0} cases, whose risks suggest about {expected:N0}. ")
                + "The feed may be listing every patient as an event.";
            guard.ActOn(
                [new(FeedSymptom.OnlyEvents, site.State.Learner.Learned - cases >= OutcomeGuard.OutcomesToHold, run.First, message)],
                site.Now
            );
            run = default;
        }
    }
}
