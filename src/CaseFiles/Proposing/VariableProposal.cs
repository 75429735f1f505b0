using System.Globalization;
using System.Text.RegularExpressions;

namespace RevisionGrid.CaseFiles;

/// <summary>A column as a monitored variable, or else the reason why it should not be one.</summary>
internal sealed partial record VariableProposal(VariableSpec? Variable, string? WhyNot)
{
    /// <summary>More whole numbers than this are a count or a measure, and not codes.</summary>
    private const int MostCodes = 5;

    private const int LeastRowsEachLevel = 5;
    private const int LeastRowsToRevealOutcome = 20;

    /// <summary>A normal distribution's quartiles are this many standard deviations apart.</summary>
    private const double QuartileRange = 1.349;

    public static VariableProposal Of(Table table, int column, ColumnSurvey survey)
    {
        var name = table.Columns[column];
        if (WhyNotByName(table, column, survey) is { } reason)
        {
            return new(null, reason);
        }

        var areCodes = !survey.IsVaried && survey.Levels.Count <= MostCodes && survey.IsWhole;
        return survey switch
        {
            { Levels.Count: < 2, IsVaried: false } => new(null, "it does not vary"),
            { IsNumeric: true } when !areCodes => Number(name, survey),
            { IsVaried: true } => new(null, $"it has more than {ColumnSurvey.MostLevels} different values"),
            _ => Category(name, survey),
        };
    }

    private static string? WhyNotByName(Table table, int column, ColumnSurvey survey) =>
        table.Columns[column] switch
        {
            var name when Identifier().IsMatch(CellText.Skeleton(name)) => "it may identify a patient",
            _ when table.Unreadable.ContainsKey(column) => "its cells cannot be read",
            _ when survey.IsVaried && Roles.IsLikely(Roles.Id, table, column) => "it may identify a patient",
            _ when Roles.IsLikely(Roles.Outcome, table, column) => "it looks like another outcome",
            _ when Roles.IsLikely(Roles.Time, table, column) => "it holds dates",
            _ when Roles.IsLikely(Roles.Site, table, column) => "it looks like another name for the site",
            _ when survey is { IsNumeric: true, IsVaried: true } && survey.Numbers.All(number => number is >= 0 and <= 1) =>
                "it looks like another model's risk (which can be added as a challenger)",
            _ => null,
        };

    private static VariableProposal Category(string name, ColumnSurvey survey)
    {
        var levels = survey.Levels;
        if (levels.Sum(level => (long)level.Rows) < LeastRowsEachLevel * levels.Count)
        {
            return new(null, "too few rows share each of its values");
        }

        // Such a level was recorded after the event, and would always read as a subgroup whose risks are too low.
        if (levels.Any(level => level.Rows >= LeastRowsToRevealOutcome && level.Events == level.Rows))
        {
            return new(null, "one of its values gives the outcome away");
        }

        var names = levels.OrderByDescending(level => level.Rows).Select(level => level.Name);
        return new(
            new()
            {
                Name = name,
                Levels = [.. names],
                Use = VariableUse.Monitor,
            },
            null
        );
    }

    /// <summary>By median and quartiles, which a code such as 999 does not move.</summary>
    private static VariableProposal Number(string name, ColumnSurvey survey)
    {
        double[] sorted = [.. survey.Numbers.Order()];
        var median = sorted[sorted.Length / 2];
        if (survey.IsWhole && sorted.Distinct().Count() * 10L > sorted.Length * 9L && (sorted.Length >= 200 || median >= 10_000))
        {
            return new(null, "it may identify a patient");
        }

        var quartileSpread = (sorted[sorted.Length * 3 / 4] - sorted[sorted.Length / 4]) / QuartileRange;
        var spread = quartileSpread > 0 ? quartileSpread : Math.Sqrt(sorted.Average(number => Math.Pow(number - median, 2)));
        var variable = new VariableSpec
        {
            Name = name,
            Center = Rounded(median, "G4"),
            Scale = Rounded(spread, "G2"),
            Use = VariableUse.Monitor,
        };
        return new(variable, null);
    }

    private static double Rounded(double number, string digits) =>
        double.Parse(number.ToString(digits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    [GeneratedRegex(
        "^((pat(ient)?|first|last|given|family|full|sur|fore)?name|mrn|ssn|nhs(no|number))$"
            + "|dob$|birthda|dateofbirth|zip|post(al)?code|address|phone|email|^(pat(ient)?|subject|person)(id|no|nbr|number|key)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Identifier();
}
