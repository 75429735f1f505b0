using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using RevisionGrid.CaseFiles;

namespace RevisionGrid.Silo.Cli;

/// <summary>Options whose refusals say what would be accepted.</summary>
internal static class TypedOption
{
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var values = Enum.GetValues<T>().ToDictionary(FileChoices.Spell, StringComparer.OrdinalIgnoreCase);
        var few = values.Count <= 3;
        return new Option<T?>(name)
        {
            Description = description,
            HelpName = few ? string.Join('|', values.Keys) : "form",
            CustomParser = given =>
                values.TryGetValue(given.Tokens[0].Value, out var value)
                    ? value
                    : Refuse<T>(given, $"{name} must be one of {string.Join(", ", values.Keys)}"),
        };
    }

    public static Option<double?> Number(string name, string helpName, string description) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = given =>
                double.TryParse(given.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                && number is >= 0 and < 1e9
                    ? number
                    : Refuse<double>(given, $"{name} must be a number of 0 or more, with a point as its decimal mark"),
        };

    private static T? Refuse<T>(ArgumentResult given, string rule)
        where T : struct
    {
        given.AddError($"{rule}, not {CellText.Quote(given.Tokens[0].Value)}.");
        return null;
    }
}
