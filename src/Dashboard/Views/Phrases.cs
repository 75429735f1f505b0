using System.Globalization;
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
    public static string Evidence(CalibrationVerdict verdict) =>
        verdict switch
        {
            { Standing: Standing.NoOutcomes } => "None measured in this period",
            { Cases: null } => "Fewer than 10 cases",
            { Standing: Standing.TooExtreme } => "High risks too high, or low ones too low",
            { Standing: Standing.TooFlat } => "High risks too low, or low ones too high",
            _ => Counts(verdict),
        };

    /// <summary>The subgroup that decided a verdict, if one did.</summary>
    public static string? Subgroup(CalibrationVerdict verdict) =>
        verdict.Variable is null ? null : $"{verdict.Variable} = {Level(verdict.Level)}";

    /// <summary>Every subgroup that is off, by the way in which its risks are.</summary>
    public static string SubgroupFaults(IEnumerable<CalibrationVerdict> groups) =>
        string.Join(
            ". ",
            groups.GroupBy(group => group.Standing, Subgroup).Select(way => $"{Name(way.Key)} where {string.Join("; ", way)}")
        );

    /// <summary>What to call the risks that the modes and policy gave.</summary>
    public static string Name(Provenance provenance) =>
        provenance switch
        {
            Provenance.Served => "Served",
            Provenance.Mixed => "Replayed, then served",
            _ => "Replayed",
        };

    /// <summary>How much of a period is imported history, in a few words. Null if none is.</summary>
    public static string? Replayed(Scorecard card) =>
        card switch
        {
            { Replayed: 0 } => null,
            { LastReplayedMonth: { } last } when card.Replayed < card.Cases => $"Replayed history up to {Period.NameOf(last)}",
            _ => "Replayed history",
        };

    public static string Name(SubgroupRow row) => $"{row.Variable}: {Level(row.Level)}";

    public static string Meaning(Standing standing) =>
        standing switch
        {
            Standing.TooLow => "More events happened than the risks predicted, well beyond chance.",
            Standing.TooHigh => "Fewer events happened than the risks predicted, well beyond chance.",
            Standing.SubgroupOff => "The total shows no clear error, but at least one group of patients is off, well beyond chance.",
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

    public static string Name(Benefit benefit, Provenance provenance) =>
        benefit.Effect switch
        {
            Effect.Helps when provenance is Provenance.Replayed => "It would have helped",
            Effect.Harms when provenance is Provenance.Replayed => "It would have done worse",
            Effect.Helps => benefit.HelpsAsServed ? "Yes, it helps" : "It would help",
            Effect.Harms => benefit.Unserved ? "It would do worse" : "No, it does worse",
            Effect.Withheld => "No verdict",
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

    public static string Evidence(Benefit benefit, Provenance provenance)
    {
        if (benefit.Saving is not { } saving)
        {
            return "Comparing the revision with the original score takes ten events and ten non-events.";
        }

        var interval = saving.Value < 0 ? Range(-saving.Upper, -saving.Lower, Share) : Range(saving.Lower, saving.Upper, Share);
        var cost = benefit.Effect is Effect.CostsLittle ? " Where a score is already right, learning costs a little." : "";
        var serving = benefit switch
        {
            { Unserved: true } when provenance is Provenance.Replayed => "",
            { Unserved: true } => " The revision was not served in this period.",
            { ServedSaving: > -Benefit.Visible and < Benefit.Visible } => " The modes and policy held it back, which leaves no difference.",
            { ServedSaving: { } served } => $" The modes and policy held it back at times, which leaves the error {Change(served)}.",
            _ => "",
        };
        return $"Prediction error (log loss) is {Change(saving.Value)} than the original score's (95% interval {interval}).{cost}{serving}";
    }

    /// <summary>What the regret figures cover.</summary>
    public static string Caveat(RegretView regret)
    {
        var start =
            regret.Sites > 1
                ? "Regrets and bounds are added up over the sites, each from its first outcome."
                : "Regret counts from the site's first outcome.";
        return regret switch
        {
            { Figures.Count: 0 } => "",
            { Complete: true } => start,
            _ => $"{start} Type II covers only the latest cases. A bound that would have to be worked out from all the cases is not shown.",
        };
    }

    /// <summary>What a report's lists leave out, if anything.</summary>
    public static string? Omitted(Oversight oversight) =>
        oversight switch
        {
            { CutAt: { } most } => $"Only the latest {Count(most)} alerts and changes are listed.",
            { Confined: true } => "This copy was made with access to one site, so it does not list changes made to all sites at once. "
                + "The charts mark every change of mode.",
            _ => null,
        };

    public static string Level(string? level) => level ?? "missing or unknown";

    public static string Share(double share) => Number(Math.Round(100 * share, 1) + 0.0, "0.0") + "%";

    /// <summary>Two decimals, or fewer for a number so large that they would only be noise.</summary>
    public static string Figure(double value) => Math.Abs(value) >= 100 ? Number(value, "N0") : Number(Math.Round(value, 2) + 0.0);

    public static string Range(double? lower, double? upper, Func<double, string> format) =>
        lower is { } a && upper is { } b ? $"{format(a)} to {format(b)}" : "";

    public static string Removals(Verification result) =>
        $"Erased or expired: {Count(result.Removed, "case")}. "
        + $"That leaves {Count(result.NotRecomputed, "other answer")} that cannot be recomputed.";

    private static string Counts(CalibrationVerdict verdict)
    {
        var group = Subgroup(verdict) is { } name ? $"{name}: " : "";
        return $"{group}{Count(verdict.Events!.Value, "event")}, {Expected(verdict.Expected!.Value)} expected{When(verdict)}";
    }

    private static string When(CalibrationVerdict verdict)
    {
        if (verdict.From is not { } from)
        {
            return "";
        }

        var word = (verdict.To - from)?.TotalDays <= 31 ? "in" : "since";
        return $" {word} {from.UtcDateTime.ToString("MMM yyyy", CultureInfo.InvariantCulture)}";
    }

    private static string Change(double saving) => $"{Share(Math.Abs(saving))} {(saving < 0 ? "higher" : "lower")}";

    private static string Expected(double events) => Number(events, events < 10 ? "0.0" : "N0");
}
