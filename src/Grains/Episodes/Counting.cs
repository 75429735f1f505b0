using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>
/// Decides which scores of an episode count, and what its events make of them. A score in order of time is judged as it comes. After one
/// out of order, or a change of events, the whole episode is judged again.
/// </summary>
internal sealed class Counting(SiteLedger site, CaseLearning learning)
{
    private readonly HashSet<string> outOfOrder = [];

    private RevisionModel Model => site.Design;

    /// <summary>Why a new score does not count, as far as can be told without its episode's other scores.</summary>
    public async ValueTask<Uncounted?> Place(string name, DateTime time)
    {
        var episode = await site.Episodes.Named(name);
        if (episode.Track.Scores >= Limits.EpisodeScores)
        {
            throw RevisionGridException.Invalid(
                "episode",
                "The episode already has the limit of 100,000 scores. Check that episode names one stay."
            );
        }

        var isLate = episode.Track.Scores > 0 && time < episode.Track.Last;
        if (isLate)
        {
            outOfOrder.Add(name);
        }

        var rival = isLate ? time : episode.State.LatestCounted?.Time;
        return Model.IsAtRisk(time, episode.State.First) ? Model.PassesOver(time, rival) : Uncounted.AfterEvent;
    }

    /// <summary>Judges again the episodes that the last call sent scores for out of order.</summary>
    public async ValueTask CatchUp()
    {
        foreach (var name in outOfOrder)
        {
            await Recount(name);
        }

        outOfOrder.Clear();
    }

    /// <summary>
    /// Counts as a replay would, in order of time. But under a horizon a score that has been learned goes on counting, and those near it do
    /// not: otherwise one late score could have a long stay relearned from its start.
    /// </summary>
    /// <param name="toggled">A score that is being voided, or restored.</param>
    public async Task Recount(string name, string? toggled = null)
    {
        bool IsVoid(StoredCase score) => score.Outcome.Uncounted is Uncounted.Voided != (score.Served.Id == toggled);

        var (episode, scores) = (await site.Episodes.Named(name), await site.Episodes.Scores(name));
        var first = episode.State.First;
        var settled = new Queue<StoredCase>(
            scores.Where(score =>
                !IsVoid(score)
                && Own(score).Horizon is not null
                && score.Outcome.HasBeenDue
                && Own(score).IsAtRisk(score.Served.Time, first)
            )
        );

        // While all of a stay's scores are void, its outcome waits on the one that last counted.
        var whole = scores.FindAll(score => Own(score).Horizon is null);
        var wasCounted = whole.Find(score => score.Outcome.Uncounted is null)
            ?? whole.Find(score => score.Outcome is { Uncounted: Uncounted.Voided, IsKnown: true });
        wasCounted = whole.TrueForAll(IsVoid) ? null : wasCounted;
        (string Id, DateTime Time)? latest = null;
        foreach (var score in scores)
        {
            var (time, model) = (score.Served.Time, Own(score));
            var isSettled = settled.TryPeek(out var next) && ReferenceEquals(next, score) && settled.TryDequeue(out _);
            var passedOver = isSettled ? null : model.PassesOver(time, latest?.Time) ?? model.PassesOver(time, next?.Served.Time);
            var uncounted =
                IsVoid(score) ? Uncounted.Voided
                : model.IsAtRisk(time, first) ? passedOver
                : Uncounted.AfterEvent;
            latest = uncounted is null ? (score.Served.Id, time) : latest;
            Label(score, KnownOf(score, uncounted, model.Horizon is null ? wasCounted : null), uncounted, first);
        }

        if (latest != episode.State.LatestCounted)
        {
            Change(episode, episode.State with { LatestCounted = latest });
        }
    }

    /// <summary>Voids a case, or restores one that is void. Another score of its stay may then count in its place.</summary>
    public async Task ToggleVoid(StoredCase score)
    {
        if (score.Served.Episode is { } name)
        {
            await Recount(name, toggled: score.Served.Id);
            return;
        }

        var events = await site.Episodes.Get(StoredEpisode.KeyOfCase(score.Served.Id));
        Label(score, score.Outcome, score.Outcome.Uncounted is null ? Uncounted.Voided : null, events.State.First);
    }

    /// <summary>Gives a score the outcome that these events make of it.</summary>
    public StoredCase Label(StoredCase score, FirstEvent? first) => Label(score, score.Outcome, score.Outcome.Uncounted, first);

    /// <summary>Keeps count, for the ward figures, of the outcomes of 1 that were given directly.</summary>
    public async ValueTask NoteOutcome(StoredCase before, StoredCase after)
    {
        static int Given(StoredCase score) => score.Outcome is { IsKnown: true, Event: true, FromEvent: false } ? 1 : 0;

        if (after.Served.Episode is { } name && Given(after) != Given(before))
        {
            var episode = await site.Episodes.Named(name);
            Change(episode, episode.State with { GivenEvents = episode.State.GivenEvents + Given(after) - Given(before) });
        }
    }

    public void Change(StoredEpisode episode, EpisodeState after) =>
        site.Record(new EpisodeChanged(episode.Key, after, after.Unmatched - episode.State.Unmatched));

    // Without a horizon the outcome is the stay's, so it moves to an earlier score that takes the first one's place.
    private static OutcomeState KnownOf(StoredCase score, Uncounted? uncounted, StoredCase? wasCounted)
    {
        if (wasCounted is null || ReferenceEquals(score, wasCounted) == (uncounted is null))
        {
            return score.Outcome;
        }

        var known = uncounted is null ? wasCounted.Outcome : default;
        return known with { Sequence = score.Outcome.Sequence, LearnedAt = score.Outcome.LearnedAt };
    }

    private static OutcomeState WithEvents(OutcomeState known, bool isForetold, bool staysLearned)
    {
        if (isForetold && !known.IsCorrectedByHand && known is not { IsKnown: true, Event: true })
        {
            return known with { Stage = Stage.Held, Event = true, FromEvent = true, Assumed = false };
        }

        var hasLostItsEvent = known.FromEvent && !isForetold;
        if (!hasLostItsEvent && known is not { IsKnown: true, Assumed: true, Treated: false })
        {
            return known;
        }

        // Nothing is known of it now. If it has been learned that is an assumed 0, and otherwise it waits for its window.
        return known with
        {
            Stage = staysLearned ? Stage.Held : Stage.Open,
            Event = false,
            FromEvent = false,
            Assumed = staysLearned,
            Corrected = known.Corrected && staysLearned,
        };
    }

    private RevisionModel Own(StoredCase score) => site.Designs.Of(score.Served);

    private StoredCase Label(StoredCase score, OutcomeState known, Uncounted? uncounted, FirstEvent? first)
    {
        var before = score.Outcome;
        var staysLearned = uncounted is null && before.HasBeenDue;
        var after = WithEvents(known, uncounted is null && Own(score).Foretells(score.Served.Time, first), staysLearned) with
        {
            Uncounted = uncounted,
        };
        if (after.IsKnown)
        {
            var waiting = staysLearned ? before.Stage : Stage.Held;
            after = after with { Stage = uncounted is not null || Own(score).Excludes(after.Treated) ? Stage.Excluded : waiting };
        }

        return after == before ? score : learning.Change(score, after with { Corrected = after.Corrected || staysLearned });
    }
}
