using RevisionGrid.Dashboard.Components;
using RevisionGrid.Revision;

namespace RevisionGrid.Dashboard.Views;

/// <summary>The one thing to say of some risks where there is room for only one. Ranking comes before calibration.</summary>
/// <param name="Standing">Null where it is not about calibration.</param>
public sealed record Headline(string Text, Tone Tone, string Evidence, string Meaning, Standing? Standing)
{
    internal static Headline Of(Scorecard card)
    {
        if (card.IsWithheld)
        {
            return new("No verdict", Tone.Neutral, "Rows ordered by outcome", OrderRule.Explain(card.Order), null);
        }

        if (!card.Ranking.Fails)
        {
            return Of(card.Series.Served, card.MayReassure);
        }

        var ranking = Of(card.Ranking, mayReassure: false);
        var alsoOff = $"{ranking.Evidence}; {Phrases.Name(card.Verdict.Standing).ToLowerInvariant()}";
        return card.Verdict.IsOff ? ranking with { Tone = Tone.Bad, Evidence = alsoOff } : ranking;
    }

    /// <summary>A series' calibration, naming each subgroup that is off.</summary>
    internal static Headline Of(SeriesVerdict verdict, bool mayReassure)
    {
        var headline = Of(verdict.Calibration, mayReassure);
        return verdict is { Calibration.Standing: RevisionGrid.Standing.SubgroupOff, SubgroupsOff.Count: > 1 }
            ? headline with
            {
                Text = $"Off in {verdict.SubgroupsOff.Count} subgroups",
                Evidence = Phrases.SubgroupFaults(verdict.SubgroupsOff),
            }
            : headline;
    }

    internal static Headline Of(CalibrationVerdict verdict, bool mayReassure) =>
        new(
            Phrases.Name(verdict.Standing),
            Unless(mayReassure, Phrases.ToneOf(verdict.Standing)),
            Phrases.Evidence(verdict),
            Phrases.Meaning(verdict.Standing),
            verdict.Standing
        );

    internal static Headline Of(DiscriminationVerdict verdict, bool mayReassure)
    {
        var (text, tone, meaning) = verdict switch
        {
            { Ranking: Ranking.Reversed } => (
                "Looks reversed",
                Tone.Bad,
                "Higher risks had fewer events. The score or the outcome is probably the wrong way round."
            ),
            { ClearlyFails: true } => (
                "Does not rank patients",
                Tone.Bad,
                "It tells patients apart little better than a coin toss, at 0.5. Do not act on it."
            ),
            { Fails: true } => (
                "May not rank patients",
                Tone.Warning,
                "So far it tells patients apart little better than a coin toss, at 0.5."
            ),
            { Ranking: Ranking.RanksPatients } => (
                "Ranks patients",
                Tone.Good,
                "Those who had the event tended to get higher risks. Chance gives an AUC of 0.5."
            ),
            _ => ("Too few events", Tone.Neutral, "The outcomes do not yet show whether higher risks have more events."),
        };
        var evidence = verdict.Auc switch
        {
            null => "Under ten events or non-events",
            { Lower: null } auc => $"AUC {Phrases.Figure(auc.Value)}",
            var auc => $"AUC {Phrases.Figure(auc.Value)} ({Phrases.Range(auc.Lower, auc.Upper, Phrases.Figure)})",
        };
        return new(text, Unless(mayReassure, tone), evidence, meaning, null);
    }

    /// <summary>A lower error is not good news by itself if the score is useless, or fewer events are caught.</summary>
    internal static Headline OfBenefit(Scorecard card)
    {
        var (benefit, provenance) = (card.Benefit, card.Series.Provenance);
        var (text, tone) = benefit.Effect switch
        {
            Effect.Helps when card.Ranking.Fails || card.ModelRanksNobody => ("Check the score first", Tone.Neutral),
            Effect.Helps when card.LosesEvents => ("Less error, but fewer events caught", Tone.Warning),
            _ => (Phrases.Name(benefit, provenance), Unless(card.MayReassure, Phrases.ToneOf(benefit))),
        };
        return new(text, tone, Phrases.Evidence(benefit, provenance), Glossary.Saving, null);
    }

    private static Tone Unless(bool mayReassure, Tone tone) => tone is Tone.Good && !mayReassure ? Tone.Neutral : tone;
}
