using RevisionGrid.Dashboard.Components;
using static RevisionGrid.Dashboard.Views.Wording;

namespace RevisionGrid.Dashboard.Views;

/// <summary>Verdicts and figures in a clinician's words, the same on every page and in the report.</summary>
internal static class Phrases
{
    public static string Name(Standing standing) =>
        standing switch
        {
            Standing.TooLow => "Risks too low",
            Standing.TooHigh => "Risks too high",
            Standing.SubgroupOff => "Off in a subgroup",
            Standing.TooExtreme => "Risks too extreme",
            Standing.TooFlat => "Risks too alike",
            Standing.MaybeLow => "May be too low",
            Standing.MaybeHigh => "May be too high",
            Standing.Recovered => "Now about right",
            Standing.Right => "About right",
            Standing.Unclear => "No clear error",
            Standing.TooFew => "Too few events",
            _ => "No outcomes",
        };

    public static Tone ToneOf(Standing standing) =>
        standing switch
        {
            <= Standing.TooFlat => Tone.Bad,
            <= Standing.MaybeHigh => Tone.Warning,
            <= Standing.Right => Tone.Good,
            _ => Tone.Neutral,
        };

    /// <summary>The counts behind a verdict, short enough for a cell of the grid.</summary>
    public static string Evidence(Verdict verdict) =>
        verdict switch
        {
            { Standing: Standing.NoOutcomes } => "None measured in this period",
            { Cases: < SmallCells.Least } => "Fewer than 10 cases",
            { Standing: Standing.TooExtreme } => "High risks too high, or low ones too low",
            { Standing: Standing.TooFlat } => "High risks too low, or low ones too high",
            _ =>
                $"{(verdict.Subgroup is null ? "" : verdict.Subgroup + ": ")}{Count(verdict.Events, "event")}, {Expected(verdict.Expected)} expected{(verdict.When is null ? "" : " " + verdict.When)}",
        };

    public static string Meaning(Standing standing) =>
        standing switch
        {
            Standing.TooLow => "More events happened than the risks predicted, well beyond chance.",
            Standing.TooHigh => "Fewer events happened than the risks predicted, well beyond chance.",
            Standing.SubgroupOff => "The total shows no clear error, but one group of patients is off, well beyond chance.",
            Standing.TooExtreme => "The total shows no clear error, but the risks separate patients more than their outcomes do.",
            Standing.TooFlat => "The total shows no clear error, but the risks separate patients less than their outcomes do.",
            Standing.MaybeLow => "More events happened than predicted. Chance could still explain it.",
            Standing.MaybeHigh => "Fewer events happened than predicted. Chance could still explain it.",
            Standing.Recovered => "The risks were off earlier in the period, and match the latest outcomes.",
            Standing.Right => "Events match the risks closely enough to rule out a large error.",
            Standing.Unclear => "No error stands out from chance, but the outcomes do not yet show that the risks are right.",
            Standing.TooFew => "There are too few events to tell whether the risks are right.",
            _ => "No outcome has been measured in this period.",
        };

    public static string Name(Benefit benefit) =>
        benefit.Effect switch
        {
            Effect.Helps => benefit.Unserved ? "It would help" : "Yes, it helps",
            Effect.Harms => benefit.Unserved ? "It would do worse" : "No, it does worse",
            Effect.CostsLittle => "No, slightly worse",
            Effect.Unclear => "No clear difference",
            _ => "Too few events to tell",
        };

    public static Tone ToneOf(Benefit benefit) =>
        benefit.Effect switch
        {
            Effect.Helps => Tone.Good,
            Effect.Harms => Tone.Bad,
            _ => Tone.Neutral,
        };

    public static string Evidence(Benefit benefit) =>
        benefit.Saving is not { } saving
            ? "Comparing the revision with the original score takes ten events and ten non-events."
            : $"Prediction error (log loss) is {Share(Math.Abs(saving.Value))} {(saving.Value < 0 ? "higher" : "lower")} than the original score's "
                + $"(95% interval {(saving.Value < 0 ? Range(-saving.Upper, -saving.Lower, Share) : Range(saving.Lower, saving.Upper, Share))})."
                + (benefit.Effect is Effect.CostsLittle ? " Where a score is already right, learning costs a little." : "")
                + (
                    benefit.Unserved ? " The revision was not served in this period."
                    : benefit.ServedSaving is { } served
                        ? $" It was not always served: the served risks' error is {Share(Math.Abs(served))} {(served < 0 ? "higher" : "lower")}."
                    : ""
                );

    public static string Share(double share) => Number(Math.Round(100 * share, 1) + 0.0, "0.0") + "%";

    /// <summary>Two decimals, or fewer for a number so large that they would only be noise.</summary>
    public static string Figure(double value) => Math.Abs(value) >= 100 ? Number(value, "N0") : Number(Math.Round(value, 2) + 0.0);

    public static string Range(double? lower, double? upper, Func<double, string> format) =>
        lower is { } a && upper is { } b ? $"{format(a)} to {format(b)}" : "";

    private static string Expected(double events) => Number(events, events < 10 ? "0.0" : "N0");
}
