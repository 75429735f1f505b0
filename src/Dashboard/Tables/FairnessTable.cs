using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Tables;

/// <summary>Each subgroup's figures as ratios to those of its variable's largest group.</summary>
internal static class FairnessTable
{
    private const string NoRatio = "One of the two groups has too few cases, events or flags for this figure.";

    /// <param name="threshold">Null gives only O/E.</param>
    public static FigureTable Of(IEnumerable<SubgroupRow> rows, double? threshold) =>
        new(
            threshold is { } at ? $"Fairness at {SpecWords.Threshold(at)}" : "Fairness",
            [
                new("Subgroup"),
                new("Against", ColumnKind.Text, "The variable's largest group."),
                new("Figure"),
                new("Original", ColumnKind.Number),
                new("Ratio, original", ColumnKind.Estimate, "The subgroup's figure over the largest group's. 1 is no gap."),
                new("Revised", ColumnKind.Number),
                new("Ratio, revised", ColumnKind.Estimate, "The same for the revised risks."),
                new(
                    "The gap",
                    ColumnKind.Text,
                    "Whether revising moved a clear gap by more than a tenth. It describes, and does not test."
                ),
            ],
            [.. from row in rows from gap in row.Gaps where gap.Threshold is null || gap.Threshold == threshold select Row(row, gap)]
        );

    private static Cell[] Row(SubgroupRow row, Gap gap)
    {
        Func<double, string> format = gap.Measure is GapMeasure.Oe ? Phrases.Figure : Phrases.Share;
        Cell Own(GapSide? side) =>
            side is null ? Cell.Missing(NoRatio) : new(format(side.Own), side.Own) { Note = $"against {format(side.Largest)}" };
        return
        [
            Cell.Of(Phrases.Name(row)),
            Cell.Of(Phrases.Level(gap.Against)),
            Cell.Of(Name(gap.Measure)),
            Own(gap.Original),
            Cell.Of(gap.Original?.Ratio, Phrases.Figure, NoRatio),
            Own(gap.Revised),
            Cell.Of(gap.Revised?.Ratio, Phrases.Figure, NoRatio),
            gap.Change is { } change ? Cell.Of(Name(change)) : Cell.Missing(NoRatio),
        ];
    }

    private static string Name(GapMeasure measure) =>
        measure switch
        {
            GapMeasure.FlagRate => "Flag rate",
            GapMeasure.Sensitivity => "Sensitivity",
            GapMeasure.Ppv => "PPV",
            _ => "O/E",
        };

    private static string Name(GapChange change) => change is GapChange.NoClearGap ? "None is clear" : change.ToString();
}
