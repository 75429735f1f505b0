using System.Globalization;

namespace RevisionGrid.Revision;

/// <summary>Matches a case's named values to a model's challengers and variables.</summary>
internal sealed class InputValues
{
    private readonly RevisionModel model;
    private readonly NameIndex inputs;
    private readonly NameIndex?[] levels;
    private readonly string[] fields;

    public InputValues(RevisionModel model)
    {
        this.model = model;
        inputs = new NameIndex(model.InputNames);
        fields = [.. model.InputNames.Select(name => $"values.{name}")];
        levels =
        [
            .. model.Spec.Challengers.Select(_ => (NameIndex?)null),
            .. model.Spec.Variables.Select(v => v.Levels is null ? null : new NameIndex(v.Levels)),
        ];
    }

    public CaseValue[] Align(IReadOnlyDictionary<string, CaseValue>? values)
    {
        CaseValue[] aligned = levels.Length == 0 ? [] : new CaseValue[levels.Length];
        if (values is null)
        {
            return aligned;
        }

        Span<bool> given = stackalloc bool[levels.Length];
        foreach (var (name, value) in values)
        {
            var input = inputs.Find(name, "values");
            if (input == levels.Length)
            {
                var field = $"values.{Spelling.Printable(name)}";
                throw RevisionGridException.Invalid(
                    field,
                    $"{field} is not a challenger or variable of this model. "
                        + $"{Spelling.Suggest(name, model.InputNames, "names in its spec")}"
                );
            }

            if (given[input])
            {
                throw RevisionGridException.Invalid(
                    fields[input],
                    $"{fields[input]} is given twice. Names are compared without regard to case."
                );
            }

            given[input] = true;
            if (value.Number is not null || !string.IsNullOrWhiteSpace(value.Text))
            {
                aligned[input] = levels[input] is { } category ? (CaseValue)Level(category, value, fields[input]) : Number(input, value);
            }
        }

        return aligned;
    }

    public void Encode(ReadOnlySpan<CaseValue> aligned, Span<double> into)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(aligned.Length, levels.Length);
        for (var i = 0; i < aligned.Length; i++)
        {
            into[i] = aligned[i].Text is { } level ? LevelIndex(i, level) : aligned[i].Number ?? double.NaN;
        }
    }

    public int LevelIndex(int input, string level) =>
        (levels[input] ?? throw new ArgumentException("The input is not a category.", nameof(input))).Find(level, fields[input]);

    private static string Level(NameIndex category, CaseValue value, string field)
    {
        if (value.Number is { } given && !double.IsFinite(given))
        {
            throw RevisionGridException.Invalid(field, $"{field} must be a level or null.");
        }

        var text = value.ToString();
        var index = category.Find(text, field);
        if (index < category.Spellings.Count)
        {
            return category.Spellings[index];
        }

        // JSON does not keep a number's spelling, so 1.0 arrives as 1. Text is never read this way: "250.1" and "250.10" are different
        // codes.
        return value.Number is { } number && category.Spellings.Where(level => Parse(level) == number).ToList() is [var only]
            ? only
            : text.Trim();
    }

    private static double? Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private double Number(int input, CaseValue value)
    {
        if ((value.Number ?? Parse(value.Text)) is not { } number || !double.IsFinite(number))
        {
            throw RevisionGridException.Invalid(fields[input], $"{fields[input]} must be a finite number, or null if it is missing.");
        }

        if (input < model.Spec.Challengers.Count)
        {
            model.CheckScore(number, fields[input]);
        }

        return number;
    }

    private sealed class NameIndex(IReadOnlyList<string> spellings)
    {
        private readonly Dictionary<string, int> exact = spellings.Index().ToDictionary(name => name.Item, name => name.Index);
        private readonly Dictionary<string, int> folded = spellings.Index().ToDictionary(name => Names.Fold(name.Item), name => name.Index);

        public IReadOnlyList<string> Spellings => spellings;

        /// <summary>The name's index, or the number of names if it is unknown.</summary>
        public int Find(string name, string field) =>
            exact.TryGetValue(name, out var index)
                ? index
                : folded.GetValueOrDefault(Names.Fold(Names.Check(name, field, Limits.ValueLength)), spellings.Count);
    }
}
