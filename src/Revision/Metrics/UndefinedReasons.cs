namespace RevisionGrid.Revision;

/// <summary>Says why each null figure is null, by the figure's JSON name.</summary>
internal static class UndefinedReasons
{
    public static Dictionary<string, string> Of(MetricSet figures, RiskPoints points)
    {
        var cause = figures switch
        {
            { Cases: 0 } => "No case has a measured outcome.",
            { Cases: 1 } => "There is only one case.",
            { Events: 0 } => "There are no events.",
            _ when figures.Events == figures.Cases => "Every case had the event.",
            _ when points.Count == 1 => "Every case has the same risk.",
            _ when points.Separated() => "The risk separates events from non-events perfectly.",
            _ => "There are too few events or non-events to estimate it.",
        };
        (string Name, bool Missing)[] all =
        [
            ("logLoss", figures.LogLoss is null),
            ("brier", figures.Brier is null),
            ("oeRatio", figures.OeRatio is null),
            ("oeRatio.interval", figures.OeRatio is { Lower: null }),
            ("intercept", figures.Intercept is null),
            ("slope", figures.Slope is null),
            ("auc", figures.Auc is null),
            ("auc.interval", figures.Auc is { Lower: null }),
            ("eci", figures.Eci is null),
            ("ici", figures.Ici is null),
            ("curve", figures.Curve is null),
            ("flagRate", figures.Thresholds.Any(t => t.FlagRate is null)),
            ("sensitivity", figures.Thresholds.Any(t => t.Sensitivity is null)),
            ("specificity", figures.Thresholds.Any(t => t.Specificity is null)),
            ("netBenefit", figures.Thresholds.Any(t => t.NetBenefit is null)),
        ];
        var reasons = all.Where(figure => figure.Missing).ToDictionary(figure => figure.Name, _ => cause);
        if (figures.Thresholds.Any(t => t.Ppv is null))
        {
            reasons["ppv"] = figures.Cases == 0 ? cause : "No case is flagged at the threshold.";
        }

        return reasons;
    }
}
