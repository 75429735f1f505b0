namespace RevisionGrid.Revision;

/// <summary>Where a guard would have acted. Without times, only the counts place it.</summary>
/// <param name="Time">When it would have been found.</param>
/// <param name="Case">How many of the site's counted scores had come by then.</param>
/// <param name="Since">The likely start, counted the same way.</param>
internal sealed record GuardAction(
    string Site,
    AlertKind Kind,
    FeedSymptom Symptom,
    bool Hold,
    DateTime? Time,
    long Case,
    long Since,
    DateTime? SinceTime,
    string Message
);

/// <summary>Runs a replayed file through each site's guards. It is a pass of its own, so it cannot change a risk.</summary>
internal static class ReplayGuards
{
    // The guards compare days. A file without times is given days of this many cases.
    private const long CasesPerDay = 50;

    public static GuardAction[] Of(ReplayResult replay) => InOrder(new SiteRows(replay).Each((site, rows) => AtSite(replay, site, rows)));

    public static GuardAction[] InOrder(IEnumerable<List<GuardAction>> sites) =>
        [.. sites.SelectMany(site => site).OrderBy(action => action.Time)];

    public static List<GuardAction> AtSite(ReplayResult replay, int number, ReplayedRow[] all)
    {
        var (model, cases) = (replay.Model, replay.Cases);
        var (site, rows) = (cases.SiteNames[number], model.HasEpisodes ? Array.FindAll(all, row => replay.Labels[row.Row].Counts) : all);
        var end = cases.HasTimes ? cases.Time(replay.Order[^1])!.Value : DateTime.MaxValue;
        var (guards, findings, actions) = (new FeedGuards(model), new List<FeedFinding>(), new List<GuardAction>());
        var (scored, learned) = (0, 0);
        while (scored < rows.Length)
        {
            var (row, time) = (rows[scored], TimeOf(scored));

            // Live, cases with one time are all predicted before any has an outcome.
            Learn(before: time, dueBy: time);
            guards.ObserveScore(model.Original(row.Score), cases.Inputs(row.Row), time, findings);
            scored++;
            Record(time);
        }

        Learn(before: DateTime.MaxValue, dueBy: end);
        return actions;

        DateTime TimeOf(int index) =>
            new(cases.HasTimes ? rows[index].Ticks : index * (TimeSpan.TicksPerDay / CasesPerDay), DateTimeKind.Utc);

        void Learn(DateTime before, DateTime dueBy)
        {
            for (; learned < scored && TimeOf(learned) < before && model.WindowEnd(TimeOf(learned)) <= dueBy; learned++)
            {
                var row = rows[learned];
                if (row.Outcome is { } outcome)
                {
                    var (original, revised) = (model.Original(row.Score), row.Revised);
                    guards.ObserveOutcome(new(original, replay.Locked[row.Row], revised, revised), outcome, TimeOf(learned), findings);
                    Record(model.WindowEnd(TimeOf(learned)));
                }
            }
        }

        void Record(DateTime now)
        {
            foreach (var found in findings)
            {
                var since = scored;
                while (since > 1 && TimeOf(since - 2) >= found.Since)
                {
                    since--;
                }

                var (time, sinceTime) = cases.HasTimes ? (now, found.Since) : default((DateTime?, DateTime?));
                actions.Add(new(site, found.Kind, found.Symptom, found.Hold, time, scored, since, sinceTime, found.Message));
            }

            findings.Clear();
        }
    }
}
