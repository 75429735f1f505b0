using static RevisionGrid.Dashboard.Views.Wording;

namespace RevisionGrid.Dashboard.Views;

/// <summary>A spec and a policy in plain words.</summary>
internal static class SpecWords
{
    public static IEnumerable<(string Topic, string Text)> Of(ModelSpec spec)
    {
        var batch = spec.BatchSize > 1 ? $" It learns {Count(spec.BatchSize)} outcomes at a time." : "";
        var method = MethodDescription.Of(spec.Method);
        yield return ("Method", $"{method.Label}: {method.Explain(spec)}{batch}");
        yield return (
            "Sites",
            MethodDescription.SitesShare(spec)
                ? "Sites learn from each other, so a new or small site starts from what the others have found."
                : "Each site learns from its own cases only."
        );
        yield return (
            "Score",
            spec.ScoreScale switch
            {
                ScoreScale.Probability => "A probability from 0 to 1",
                ScoreScale.Percent => "A percentage from 0 to 100",
                _ => "Log-odds",
            } + $". For the revision, a risk within {Exact(spec.ScoreFloor)} of 0 or 1 is moved to that distance."
        );
        yield return (
            "Starting point",
            spec.Prior is null
                ? "The revision starts from the original score."
                : "The revision starts from a prior that was given or fitted on baseline cases."
        );
        if (Bend.IsIn(spec))
        {
            yield return ("Bend", "The revision can also correct a score that is wrong in only part of its range.");
        }

        if (spec.Challengers.Count > 0)
        {
            yield return (
                "Challengers",
                $"Blended with the original score as far as outcomes justify: {string.Join(", ", spec.Challengers)}."
            );
        }

        foreach (var variable in spec.Variables)
        {
            var kind = variable.Levels is { } levels ? $"One of {string.Join(", ", levels.Select(level => $"“{level}”"))}." : "A number.";
            yield return (
                variable.Name,
                kind
                    + variable.Use switch
                    {
                        VariableUse.Adjust => " The revision may raise or lower risks by it.",
                        VariableUse.Recalibrate => " Each group gets a correction of its own.",
                        _ => " Only monitored: it never changes a risk.",
                    }
            );
        }

        yield return (
            "Outcomes",
            (
                spec.OutcomeWindowDays > 0
                    ? $"Learned and measured no sooner than {Days(spec.OutcomeWindowDays)} after the case, "
                        + "so that events reported early do not push risks up."
                    : "Learned and measured as soon as they arrive."
            ) + (spec.AssumeNoEvent ? " A case with no outcome by then counts as having had no event." : "")
        );
        if (spec.Episodes is { } episodes)
        {
            yield return ("Episodes", Episodes(episodes));
        }

        yield return (
            "Treated patients",
            spec.LearnFromTreated
                ? "Their outcomes count like any other."
                : "Their outcomes are neither learned nor measured, so that a prevented event does not teach a lower risk."
        );
        yield return (
            "Thresholds",
            spec.Thresholds.Count > 0 ? $"Clinicians act at {string.Join(", ", spec.Thresholds.Select(Threshold))}." : "None is set."
        );
    }

    public static string Threshold(double risk) => Exact(100 * risk) + "%";

    public static string Episodes(EpisodeSpec episodes) =>
        episodes.HorizonHours is { } hours
            ? $"A stay is scored many times, and each score is the risk of an event within {Exact(hours)} hour{(hours == 1 ? "" : "s")}. "
                + "Every score is answered, but only those that far apart, and before the event, are learned and measured."
            : "A stay is scored many times, and each score is the risk of the event at any time in it. Every score is answered, "
                + "but only the first is learned and measured. What is learned from first scores is applied to later ones.";

    private static string Days(double days) => days == 1 ? "1 day" : $"{Exact(days)} days";

    private static string Exact(double value) => Number(value, "0.############");
}
