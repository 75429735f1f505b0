using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>What a site said of a case, and under which rules.</summary>
/// <param name="Revision">The revision served if frozen, otherwise 0.</param>
internal readonly record struct Answer(
    double Risk,
    double Lower,
    double Upper,
    double Revised,
    SiteMode Mode,
    int Revision,
    int PolicyVersion,
    PolicyLimit? LimitedBy
);

/// <summary>The rules by which a site answers: its mode, the revision it is frozen at, and the policy.</summary>
internal sealed record Serving(SiteMode Mode, int Revision, SiteLearner? Frozen, int PolicyVersion, Policy Policy)
{
    public Answer Answer(SiteLearner learner, double original, ReadOnlySpan<double> z)
    {
        var revised = learner.Predict(z);
        var basis = Frozen?.Predict(z) ?? revised;
        var (risk, limit) = (basis.Risk, (PolicyLimit?)null);
        if (Mode is SiteMode.Shadow)
        {
            risk = original;
        }
        else if (Mode is SiteMode.Live && learner.Learned < Policy.MinOutcomes)
        {
            (risk, limit) = (original, PolicyLimit.MinOutcomes);
        }
        else if (Policy.MaxLogOddsShift is { } furthest && LogOdds.Of(risk) - z[1] is var shift && Math.Abs(shift) > furthest)
        {
            // The second feature is the original's log-odds, kept finite by the score floor.
            (risk, limit) = (LogOdds.Sigmoid(z[1] + Math.CopySign(furthest, shift)), PolicyLimit.MaxLogOddsShift);
        }

        return new(risk, Math.Min(basis.Lower, risk), Math.Max(basis.Upper, risk), revised.Risk, Mode, Revision, PolicyVersion, limit);
    }
}
