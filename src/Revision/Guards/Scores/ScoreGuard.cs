using static RevisionGrid.Revision.GuardWords;

namespace RevisionGrid.Revision;

/// <summary>
/// Finds a constant score, or one on the wrong scale. A sorted file brings all of a day's extreme or equal scores together, so
/// there must also be far more of them than the site's busiest day would hold.
/// </summary>
internal sealed class ScoreGuard
{
    private const double CasesToJudge = 50;
    private const double CasesToSettle = 25;
    private const double MemoryCases = 2000;
    private const double DaysToKnowSorting = 3;
    private const double PlausibleShift = 2;
    private const double WiderPlausibleShift = 3.5;
    private const double RepeatedPatients = 8;
    private const double DaysWorth = 3;
    private const double LeastCases = 20;
    private const double MostDependence = 6;
    private const double ConstantSurprise = 30;
    private const int ConstantFromStart = 150;
    private const double DoubtfulLevel = 8;

    private State state;

    /// <summary>From a finding until the scores have looked right for a day's worth of cases.</summary>
    public bool Broken => state.ToRecover > 0;

    private double Level => Math.Max(state.Low.Level, state.High.Level);

    private double Limit => Math.Clamp(12 * state.Past.Variance, 30, 80);

    private double BusiestDay => Math.Max(state.BusiestDay, state.Today);

    // Until a few days have passed, the past may be just the first part of one sorted file.
    private bool HasPast => state.Past.Count >= CasesToJudge && (state.Days >= DaysToKnowSorting || state.Past.Correlation < 0.5);

    private double EnoughCases => LeastCases * Math.Min((1 + state.Past.Correlation) / (1 - state.Past.Correlation), MostDependence);

    /// <summary>Whether a case of that time may have had a wrong score.</summary>
    public bool Doubts(DateTime time) =>
        (state.BrokenCases.Count > 0 && time >= state.BrokenCases.Earliest && time <= state.BrokenCases.Latest)
        || (state.Low.Level >= DoubtfulLevel && time >= state.Low.Cases.Earliest)
        || (state.High.Level >= DoubtfulLevel && time >= state.High.Cases.Earliest);

    /// <param name="dependence">How many of the site's scores are worth one independent score, judged by whole days.</param>
    public FeedFinding? Observe(double original, DateTime time, double dependence)
    {
        var logit = GuardScale.Logit(original);
        var step = state.Seen > 0 ? logit - GuardScale.Logit(state.Last) : 0;
        if (original != state.Last)
        {
            EndRun(time);
        }

        // A wrong scale would itself pass for dependence.
        state.Dependence = Level > 0 ? state.Dependence : dependence;
        CountDay(time);
        (state.Last, state.Seen) = (original, state.Seen + 1);
        state.Run.Add(time);
        state.Recent.Add(original, logit, step);
        if (!HasPast)
        {
            return state.Seen == ConstantFromStart && state.Run.Count == ConstantFromStart ? Constant(hold: false) : null;
        }

        var shift = logit - state.Past.MeanLogit;

        // One ward may be all that has come so far, and one patient all that is left on a ward.
        var plausible = state.Days < DaysToKnowSorting || state.Dependence >= RepeatedPatients ? WiderPlausibleShift : PlausibleShift;
        state.Low.Add(original, -shift - plausible, Limit, time);
        state.High.Add(original, shift - plausible, Limit, time);
        var constant = IsConstant();
        if (constant || IsOffScale())
        {
            return Ring(constant, time);
        }

        if (Broken && --state.ToRecover == 0)
        {
            DropRecent();
        }

        return null;
    }

    public void Restart(bool keepPast)
    {
        // A feed that has mended since its finding has no new state to accept.
        var stillBroken = Broken && (Level >= Limit / 2 || state.Run.Count >= LeastCases);
        if (!keepPast && stillBroken)
        {
            state.Past = state.Recent;
        }

        // What was set aside is not learned, and what was not set aside is real.
        (state.BrokenCases, state.Run, state.ToRecover) = (default, default, 0);
        DropRecent();
    }

    public void Write(BinaryWriter writer) => GuardState.Write(writer, state);

    public void Read(BinaryReader reader) => GuardState.Read(reader, ref state);

    private void DropRecent() => (state.Recent, state.Low, state.High) = (default, default, default);

    private void EndRun(DateTime now)
    {
        // A feed that opens with a placeholder says nothing about its scores.
        if (state.Run.Count == state.Seen && state.Seen >= CasesToJudge)
        {
            (state.Recent, state.Days) = (default, 0);
        }

        state.Run = default;
        var tooLongToBeBroken = state.Recent.Count > Math.Max(MemoryCases / 4, DaysWorth * BusiestDay);
        if (!Broken && state.Recent.Count >= CasesToSettle && (Level <= 0 || tooLongToBeBroken))
        {
            state.Past.Absorb(GuardScale.Fade(state.Past.Count, MemoryCases, now.Ticks - state.SettledTicks), state.Recent);
            (state.Recent, state.SettledTicks) = (default, Math.Max(state.SettledTicks, now.Ticks));
            if (Level > 0)
            {
                DropRecent();
            }
        }
    }

    // A case of an earlier day counts towards the latest, so a file that covers a week counts as one large day.
    private void CountDay(DateTime time)
    {
        var day = time.Ticks / TimeSpan.TicksPerDay;
        if (day > state.Day)
        {
            state.Days += state.Today >= state.BusiestDay / 10 && state.Today > 0 ? 1 : 0;
            (state.Day, state.BusiestDay, state.Today) = (day, Math.Max(0.98 * state.BusiestDay, state.Today), 0);
        }

        state.Today++;
    }

    private bool IsConstant()
    {
        if (state.Run.Count < LeastCases)
        {
            return false;
        }

        var share = state.Past.ShareOf(state.Last);
        var beyondSorting = state.Run.Count >= EnoughCases + (2 * BusiestDay * share);
        return beyondSorting && -state.Run.Count * Math.Log(share) >= ConstantSurprise * EnoughCases / LeastCases;
    }

    private bool IsOffScale()
    {
        if (Level < Limit)
        {
            return false;
        }

        var pool = DaysWorth * Math.Max(BusiestDay, state.Recent.Count);
        var enough = Math.Max(EnoughCases, LeastCases * Math.Min(state.Dependence / 2, MostDependence));
        return state.Past.TailExcess(state.Recent, state.High.Level > state.Low.Level, pool) >= enough;
    }

    private FeedFinding? Ring(bool constant, DateTime time)
    {
        FeedFinding? finding = null;
        if (!Broken)
        {
            finding = constant ? Constant(hold: true) : OffScale();
            state.BrokenCases = default;
            state.BrokenCases.Add(finding.Since);
        }

        state.BrokenCases.Add(time);
        state.ToRecover = (long)Math.Max(2 * CasesToJudge, state.BusiestDay);
        return finding;
    }

    private FeedFinding Constant(bool hold)
    {
        var before = hold ? $" Before, scores varied, with a mean of {Percent(state.Past.MeanRisk)}." : "";
        return new FeedFinding(
            FeedSymptom.ConstantScore,
            hold,
            state.Run.Earliest,
            $"The last {Count(state.Run.Count)} cases all had the same score, {Percent(state.Last)}.{before} The score feed may be stuck."
        );
    }

    private FeedFinding OffScale()
    {
        var (far, side) = state.High.Level > state.Low.Level ? (state.High, "high") : (state.Low, "low");
        if (state.Run.Count >= LeastCases && state.Run.Count >= far.Cases.Count / 2)
        {
            return Constant(hold: true);
        }

        return new FeedFinding(
            FeedSymptom.WrongScale,
            Hold: true,
            far.Cases.EarlyStart,
            $"The mean score of the last {Count(far.Cases.Count)} cases was {Percent(far.MeanRisk)}; "
                + $"before, {Percent(state.Past.MeanRisk)}. "
                + $"Scores this {side} may be on the wrong scale, as when percentages and probabilities are confused."
        );
    }

    private struct State
    {
        public ScoreTable Past;
        public ScoreTable Recent;
        public long SettledTicks;
        public long Seen;
        public double Last;
        public Stretch Run;
        public FarScores Low;
        public FarScores High;
        public double Dependence;
        public long Day;
        public long Days;
        public double Today;
        public double BusiestDay;
        public Stretch BrokenCases;
        public long ToRecover;
    }
}
