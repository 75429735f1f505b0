namespace RevisionGrid.Dashboard.Views;

/// <summary>Each figure in one line.</summary>
internal static class Glossary
{
    public const string Standing =
        "Whether the risks rank patients, and then whether events matched them, over the period and in its latest months. "
        + "Nothing is green unless the ranking is shown. Chance alone makes right risks look clearly off at about 1 site in 500 at most.";
    public const string Measured = "Cases whose outcome is known and whose waiting window has closed. Every figure rests on these.";
    public const string Events = "Measured cases in which the outcome happened.";
    public const string Oe = "Observed events over expected events. 1 is right; above 1 the risks are too low, and below 1 too high.";
    public const string Intercept = "How far the risks are from right overall, in log-odds. 0 is right; above 0 they are too low.";
    public const string Slope = "Whether risks are spread rightly. 1 is right; below 1 they are too extreme, and above 1 too alike.";
    public const string Auc =
        "The chance that a patient with the event had a higher risk than one without. 0.5 is a coin toss and 1 is perfect.";
    public const string Eci = "The squared gap between risks and observed rates, times 100. 0 is perfect; few events inflate it.";
    public const string Ici = "The average gap between a risk and the observed rate at that risk. 0 is perfect.";
    public const string LogLoss = "Overall prediction error, which punishes confident mistakes most. Lower is better.";
    public const string Brier = "The average squared gap between risk and outcome. Lower is better.";
    public const string Saving = "How much lower the revision's log loss is than the original score's. Above 0, revising helps.";
    public const string Flagged = "Measured cases with a risk at or above the threshold.";
    public const string Sensitivity = "Of the patients who had the event, the share that was flagged.";
    public const string Specificity = "Of the patients who did not have the event, the share that was not flagged.";
    public const string Ppv = "Of the patients who were flagged, the share that had the event.";
    public const string NetBenefit = "Events caught per 100 patients, less false alarms weighed by the threshold's odds. Higher is better.";
    public const string Pooled = "The O/E of a typical site, allowing for real differences between sites. Sites with no events count too.";
    public const string NewSite =
        "Where the O/E of a further site like these would fall, 95 times in 100. It is too narrow if the sites are too small "
        + "to show how they differ. The revised range is for a site that has had as long to learn.";
    public const string Replayed =
        "Imported history: its risks were worked out afterwards, as they would have been at the time, and nobody was given them.";
    public const string Mode =
        "Live serves the revision, shadow the original score, and frozen one stored revision. A site learns in every mode.";
}
