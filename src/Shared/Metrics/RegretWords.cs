namespace RevisionGrid;

/// <summary>The one statement of what regret is and what its bounds promise, for the command line, the dashboard and the report.</summary>
internal static class RegretWords
{
    public const string TypeI =
        "Type I regret is the revision's total log loss minus the locked model's. Below zero, revising did better than locking.";

    public const string TypeII =
        "Type II regret is the same against coefficients fitted with hindsight to each calendar quarter, "
        + "or to equal stretches of cases where quarters cannot be used. "
        + "Hindsight also fits chance, so this is usually above zero, most of all at small sites.";

    public const string NotFromTheStart =
        "No bound is shown, because the bounds count from a site's first outcome and these cases start later.";

    /// <summary>What the bounds shown for this spec do and do not promise.</summary>
    public static string Promise(ModelSpec spec)
    {
        ArgumentNullException.ThrowIfNull(spec);
        var proved = MethodDescription.Of(spec.Method).Promise;
        var delay =
            spec.OutcomeWindowDays > 0
                ? "This model's outcomes are delayed by its window, so here regret is measured and alarmed, not proved, "
                    + "and a bound is only a yardstick."
                : "With delayed outcomes, the usual case in a hospital, regret is measured and alarmed, not proved.";
        return $"{proved} {delay} A bound speaks of a site's total loss, not of any patient or subgroup, "
            + "and does not say that the locked model is good.";
    }
}
