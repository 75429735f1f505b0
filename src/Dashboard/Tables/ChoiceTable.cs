using RevisionGrid.Dashboard.Views;
using static RevisionGrid.Dashboard.Tables.ColumnKind;

namespace RevisionGrid.Dashboard.Tables;

/// <summary>What a threshold does before and after revising, and the revised thresholds that would change least.</summary>
internal static class ChoiceTable
{
    public static FigureTable Of(Accuracy accuracy, IEnumerable<ThresholdChoice> choices) =>
        new(
            "Choosing a threshold",
            [
                new("Risks"),
                new("Threshold", Number),
                new(
                    accuracy.CasesPerWeek is null ? "Flags per 1,000" : "Flags a week",
                    Number,
                    "The flag rate, applied to the period's cases."
                ),
                new("Events caught", Number),
                new("Sensitivity", Number, Glossary.Sensitivity),
                new("PPV", Number, Glossary.Ppv),
                new("Net benefit per 100", Number, $"{Glossary.NetBenefit} Every row uses the odds of the original's threshold."),
            ],
            [.. choices.SelectMany(choice => Rows(accuracy, choice))]
        );

    private static IEnumerable<Cell[]> Rows(Accuracy accuracy, ThresholdChoice choice)
    {
        var figures = accuracy.Series.Original.Figures;
        (string Name, Flagging? At)[] rows =
        [
            ("Original score", choice.Original),
            ("Revised, same threshold", choice.Revised),
            ("Revised, same workload", choice.SameWorkload),
            ("Revised, same sensitivity", choice.SameSensitivity),
        ];
        return rows.Where(row => row.At is not null).Select(row => Row(row.Name, row.At!));

        Cell[] Row(string name, Flagging at)
        {
            var why = at.Counts is null ? SmallCells.Reason : "Nobody is flagged.";
            var (flagged, caught) = ((double?)at.Counts?.Flagged, (double?)at.Counts?.Caught);
            return
            [
                Cell.Of(name),
                new(SpecWords.Threshold(at.Threshold), at.Threshold),
                Cell.Of(
                    flagged / figures.Cases * (accuracy.CasesPerWeek ?? 1000),
                    flags => Wording.Number(flags, flags < 100 ? "0.0" : "N0"),
                    why
                ),
                Cell.Of(caught, count => $"{Wording.Number(count, "N0")} of {Wording.Count(figures.Events)}", why),
                Cell.Of(caught / figures.Events, Phrases.Share, why),
                Cell.Of(flagged > 0 ? caught / flagged : null, Phrases.Share, why),
                Cell.Of(100 * at.NetBenefit, Phrases.Figure, why),
            ];
        }
    }
}
