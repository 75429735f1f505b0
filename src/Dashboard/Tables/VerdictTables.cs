using RevisionGrid.Dashboard.Charts;
using RevisionGrid.Dashboard.Views;
using static RevisionGrid.Dashboard.Tables.ColumnKind;

namespace RevisionGrid.Dashboard.Tables;

/// <summary>The tables that put the original, revised and served risks to the same tests.</summary>
internal static class VerdictTables
{
    public static FigureTable Series(Scorecard card)
    {
        Cell[] Row(string name, SeriesVerdict verdict)
        {
            var mayReassure = card.MayReassure && verdict.Discrimination.Ranking is Ranking.RanksPatients;
            return [Cell.Of(name), Cell.Of(Headline.Of(verdict.Discrimination, mayReassure)), Cell.Of(Headline.Of(verdict, mayReassure))];
        }

        return new(
            "Verdicts",
            [new("Risks"), new("Ranking", Text, Glossary.Auc), new("Calibration", Text, "Whether events matched the risks.")],
            [.. card.Series.Each().Select(series => Row(series.Name, series.Value))]
        );
    }

    public static FigureTable BySubgroup(IEnumerable<SubgroupRow> rows, Scorecard card)
    {
        const string Meaning = "Whether events matched these risks in this group.";
        string[] names = [.. card.Series.Each().Select(series => series.Name)];
        Cell[] Row(SubgroupRow row) =>
            [
                Cell.Of(Phrases.Name(row)),
                .. new[] { row.Verdicts.Original, row.Verdicts.Revised, row.Verdicts.Served }
                    .Take(names.Length)
                    .Select(verdict => Cell.Of(Headline.Of(verdict, card.MayReassure))),
            ];
        return new(
            "Verdicts by subgroup",
            [new("Subgroup"), .. names.Select(name => new Column(name, Text, Meaning))],
            [.. rows.Select(Row)]
        );
    }

    public static FigureTable Subgroups(IEnumerable<SubgroupRow> rows)
    {
        static Cell[] Row(SubgroupRow row) =>
            [
                Cell.Of(Phrases.Name(row)),
                Cell.Patients(row.Series.Revised),
                MetricColumn.Oe.CellOf(row.Series.Original),
                MetricColumn.Oe.CellOf(row.Series.Revised),
                MetricColumn.Slope.CellOf(row.Series.Revised),
                MetricColumn.Auc.CellOf(row.Series.Original),
                MetricColumn.Auc.CellOf(row.Series.Revised),
            ];
        return new(
            "Subgroups",
            [
                new("Subgroup"),
                new("Measured", Number, Glossary.Measured),
                new("O/E original", ColumnKind.Estimate, Glossary.Oe),
                new("O/E revised", ColumnKind.Estimate, Glossary.Oe),
                new("Slope revised", ColumnKind.Estimate, Glossary.Slope),
                new("AUC original", ColumnKind.Estimate, Glossary.Auc),
                new("AUC revised", ColumnKind.Estimate, Glossary.Auc),
            ],
            [.. rows.Select(Row)]
        );
    }
}
