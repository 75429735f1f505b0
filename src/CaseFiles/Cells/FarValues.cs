using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Counts a variable's values that lie far outside its scale: codes for a missing value, or values in another unit.</summary>
internal sealed class FarValues(VariableSpec variable, FileChoices choices)
{
    private readonly Tally rows = new();
    private readonly ValueCounts values = new();
    private int present;

    public void Count(double value, int line)
    {
        present++;
        if (RevisionModel.IsFar(variable, value))
        {
            rows.Add(line);
            values.Add(CsvText.Number(value));
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (variable is not { Center: { } center, Scale: { } scale } || rows.Count == 0)
        {
            yield break;
        }

        var reach = RevisionModel.VariableLimit * scale;
        var range = FormattableString.Invariant($"{center - reach:G6} to {center + reach:G6}");
        var use = variable.Use == VariableUse.Monitor ? "" : " Each is used as the nearer end of that range.";
        var (commonest, count) = values.Ranked[0];
        var isAnotherUnit = rows.Count * 2L > present && count * 2L <= rows.Count;
        var remedy = isAnotherUnit
            ? "Check that the column is in the unit of the spec's center and scale."
            : $"If {CellText.Quote(commonest)} is a code for a missing value, {choices.MissingRemedy(variable.Name, commonest)}";
        yield return $"{CellText.Quote(variable.Name)} is far outside its scale ({range}) in {rows}: {values}.{use} {remedy}";
    }
}
