using static RevisionGrid.Revision.GuardWords;

namespace RevisionGrid.Revision;

/// <summary>
/// Judges outcomes by what each score has meant at this site. Recent outcomes join that reference only while nothing is suspected,
/// so a broken feed never becomes the standard for itself.
/// </summary>
internal sealed class OutcomeGuard
{
    public const int OutcomesToHold = 200;
    private const int OutcomesToRefit = 25;
    private const int OutcomesToRecover = 200;
    private const double MemoryEvents = 300;
    private const double CalmRanking = 2;

    private State state;

    public bool IsTripped => state.ToRecover > 0;

    private double? UsualRate => state.Past.Totals.Count > 0 ? state.Past.Totals.Rate : null;

    public void Expect(DateTime caseTime) => state.Backlog.Expect(caseTime);

    public void Skip(DateTime caseTime) => state.Backlog.Answer(caseTime);

    public FeedFinding? Observe(double original, bool outcome, DateTime caseTime)
    {
        state.Backlog.Answer(caseTime);
        var turned = outcome != state.Run.OfEvents;
        var maybeSorted = !state.Run.LeavesNoneOut(state.Backlog);
        if (turned && !maybeSorted)
        {
            Settle(caseTime);
        }

        // The events that open a sorted batch look inverted.
        var maybeEventsFirst = maybeSorted && state.Run.OfEvents;
        var logit = GuardScale.Logit(original);
        var (risk, tolerance) = (state.Usual.Of(logit), state.Usual.Tolerance);
        state.Recent.Add(original, logit, outcome);
        state.Run.Add(risk, tolerance, outcome, caseTime);
        if (!maybeEventsFirst)
        {
            state.Inversion.Add(risk, UsualRate ?? risk, tolerance, outcome, turned && outcome, caseTime);
        }

        var stuck = state.Run.IsStuck(state.Backlog, UsualRate, tolerance);
        if (stuck || state.Inversion.IsCertain)
        {
            return Ring(stuck);
        }

        if (state.ToRecover > 0)
        {
            state.ToRecover = Math.Max(state.ToRecover - 1, 1);
            return null;
        }

        state.Ranking.Add(original, logit, risk, state.Past.Totals, outcome, caseTime);
        return state.Inversion.Level > 0 ? null : state.Ranking.Judge(state.Past.Totals);
    }

    public void Restart(bool keepPast)
    {
        // A feed that has mended since its finding has no new state to accept.
        var stillBroken = state.ToRecover > OutcomesToRecover / 2 && (state.ToRecover == OutcomesToRecover || state.Inversion.Level > 0);
        if (!keepPast && stillBroken)
        {
            state.Accepted = 0;
            Accept(weightOfPast: 0);
        }

        (state.Recent, state.Run, state.Inversion, state.Ranking, state.ToRecover) = (default, default, default, default, 0);
    }

    public void Write(BinaryWriter writer) => GuardState.Write(writer, state);

    public void Read(BinaryReader reader) => GuardState.Read(reader, ref state);

    private void Settle(DateTime now)
    {
        if (state.Inversion.Level > 0 || state.ToRecover > 1)
        {
            return;
        }

        var (past, recent) = (state.Past.Totals, state.Recent.Totals);
        var rankingIsCalm = !state.Ranking.IsLost && state.Ranking.Level <= CalmRanking;
        if (state.ToRecover == 1)
        {
            Restart(keepPast: true);
        }
        else if (recent.Count >= OutcomesToRefit && (rankingIsCalm || recent.Rarer > MemoryEvents))
        {
            // A lasting loss of ranking becomes the reference, but only once it is plain that the outcomes are not inverted.
            Accept(state.Ranking.IsLost ? 0 : GuardScale.Fade(past.Rarer, MemoryEvents, now.Ticks - state.SettledTicks));
            state.Ranking = state.Ranking.IsLost ? default : state.Ranking;
            state.SettledTicks = Math.Max(state.SettledTicks, now.Ticks);
        }
    }

    private void Accept(double weightOfPast)
    {
        state.Accepted += (long)state.Recent.Totals.Count;
        state.Past.Absorb(weightOfPast, state.Recent);
        state.Usual = state.Past.Fit(state.Usual);
        state.Recent = default;
    }

    private FeedFinding? Ring(bool stuck)
    {
        FeedFinding? finding = null;
        if (state.ToRecover == 0)
        {
            finding = stuck ? Stuck() : Inverted();
        }

        state.ToRecover = OutcomesToRecover;
        if (state.Inversion.IsCertain)
        {
            state.Inversion.StartAgain();
        }

        return finding;
    }

    private FeedFinding Stuck()
    {
        var (run, inverted) = (state.Run.Cases, state.Inversion.Cases);
        var expected = Expected(state.Run.ExpectedEvents, run.Count);
        if (!state.Run.OfEvents)
        {
            var message = $"None of the last {Count(run.Count)} outcomes was an event. {expected} Events may have stopped being reported.";
            return new FeedFinding(FeedSymptom.NoEvents, MayHold(run.Count), run.Earliest, message);
        }

        // Where events are rare, inverted outcomes are mostly runs of events, and this run may not be the first.
        var beganEarlier = state.Inversion.Level > 0 && inverted.Count > run.Count;
        return new FeedFinding(
            FeedSymptom.OnlyEvents,
            MayHold(run.Count),
            beganEarlier || inverted.EarlyStart < run.Earliest ? inverted.EarlyStart : run.Earliest,
            $"All of the last {Count(run.Count)} outcomes were events. {expected} The outcome feed may be stuck, or have 0 and 1 swapped."
        );
    }

    private FeedFinding Inverted()
    {
        var (cases, events) = (state.Inversion.Cases, state.Inversion.Events);
        return new FeedFinding(
            FeedSymptom.InvertedOutcomes,
            MayHold(cases.Count),
            cases.EarlyStart,
            $"{Count(events)} of the last {Count(cases.Count)} outcomes were events. "
                + $"{Expected(state.Inversion.ExpectedEvents, cases.Count)} They fit the scores far better with 0 and 1 swapped."
        );
    }

    private bool MayHold(long suspected) => state.Accepted + Math.Max(state.Recent.Totals.Count - suspected, 0) >= OutcomesToHold;

    private string Expected(double events, long outcomes)
    {
        var past = state.Past.Totals;
        var number = events < 1 ? "less than one" : $"about {Count(events)}";
        return MayHold(outcomes) && past.Count > 0
            ? $"Before, {Percent(past.Events / past.Count)} were events, and these patients would have had {number}."
            : $"The scores of these patients suggest {number}.";
    }

    private struct State
    {
        public OutcomeTable Past;
        public OutcomeTable Recent;
        public UsualRisk Usual;
        public long Accepted;
        public long SettledTicks;
        public Backlog Backlog;
        public OutcomeRun Run;
        public Inversion Inversion;
        public RankingLoss Ranking;

        /// <summary>Above 0 from a finding until the feed has looked right for a while.</summary>
        public long ToRecover;
    }
}
