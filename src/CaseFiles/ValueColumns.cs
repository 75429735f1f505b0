using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Reads what the spec governs: the score, the challengers and the variables.</summary>
internal sealed class ValueColumns
{
    /// <summary>How far outside 0 to 1 the rounding of a float32 sum may carry a probability.</summary>
    public const double Rounding = 1e-6;

    private readonly Table table;
    private readonly FileChoices choices;
    private readonly ModelSpec spec;
    private readonly bool isDeployed;
    private readonly int score;
    private readonly Input[] inputs;
    private readonly NumberCells numbers;
    private readonly ScoreChecks checks;
    private bool hasPercentSign;
    private bool wasRounded;

    public ValueColumns(Table table, FileChoices choices, ColumnMatch match, RevisionModel model, FileUse use)
    {
        (this.table, this.choices, spec) = (table, choices, model.Spec);
        isDeployed = use == FileUse.Predictions;
        checks = new ScoreChecks(spec);
        score = match.Find(Roles.Score, Need.Required);

        // A prior is fitted without the challengers and the variables that are only monitored.
        Need NeedOf(bool isFitted) => isFitted || use != FileUse.Baseline ? Need.Expected : Need.Unused;
        inputs =
        [
            .. spec.Challengers.Select(name => new Input(name, match.Find(name, NeedOf(false)), IsChallenger: true, null, null)),
            .. spec.Variables.Select(variable => new Input(
                variable.Name,
                match.Find(variable.Name, NeedOf(variable.Use != VariableUse.Monitor)),
                IsChallenger: false,
                variable.Levels is null ? null : new LevelColumn(variable.Levels),
                variable.Levels is null ? new FarValues(variable, choices) : null
            )),
        ];
        numbers = new NumberCells(
            table,
            choices,
            [score, .. inputs.Where(input => input is { Levels: null, Column: >= 0 }).Select(input => input.Column)]
        );
    }

    public IEnumerable<string> Warnings => checks.Warnings().Concat(inputs.SelectMany(InputWarnings));

    public RowFault? Read(DataRows row, FileCase into)
    {
        if (CellText.IsMissing(row.Value(this.score)))
        {
            return new RowFault(this.score, "the row has no score");
        }

        wasRounded = false;
        var fault = ReadScore(row, this.score, Roles.Score, out var score);
        (into.Score, hasPercentSign) = (score, row[this.score] is [.., '%']);
        for (var i = 0; i < inputs.Length && fault is null; i++)
        {
            fault = ReadInput(row, inputs[i], out into.Inputs[i]);
        }

        return fault;
    }

    /// <summary>Takes the case just read into the warnings.</summary>
    public void Count(FileCase kept)
    {
        checks.Count(kept, hasPercentSign, wasRounded);
        for (var i = 0; i < inputs.Length; i++)
        {
            var (input, value) = (inputs[i], kept.Inputs[i]);
            if (double.IsNaN(value))
            {
                input.Missing.Add(kept.Line);
                continue;
            }

            input.Unknown.AddIf(value >= input.Levels?.Known, kept.Line);
            input.Far?.Count(value, kept.Line);
        }
    }

    /// <summary>A case's inputs as the API takes them; null if it has none.</summary>
    public Dictionary<string, CaseValue>? Named(ReadOnlySpan<double> inputs)
    {
        Dictionary<string, CaseValue>? values = null;
        for (var i = 0; i < inputs.Length; i++)
        {
            if (!double.IsNaN(inputs[i]))
            {
                (values ??= new(inputs.Length))[this.inputs[i].Name] = this.inputs[i].Levels is { } levels
                    ? (CaseValue)levels.Levels[(int)inputs[i]]
                    : (CaseValue)inputs[i];
            }
        }

        return values;
    }

    private static IEnumerable<string> InputWarnings(Input input)
    {
        if (input is { Missing.Count: > 0, Column: >= 0 })
        {
            yield return $"{CellText.Quote(input.Name)} is missing in {input.Missing}. Those cases are revised without it.";
        }

        if (input is { Unknown.Count: > 0, Levels: { } levels })
        {
            var unknown = CellText.QuoteAll([.. levels.Levels.Skip(levels.Known)], 5);
            var known = CellText.QuoteAll([.. levels.Levels.Take(levels.Known)], 8);
            yield return $"{CellText.Quote(input.Name)} has an unknown level in {input.Unknown}: {unknown}. "
                + $"Those cases are revised without it. The spec's levels are {known}.";
        }

        foreach (var warning in input.Far?.Warnings() ?? [])
        {
            yield return warning;
        }
    }

    private RowFault? ReadScore(DataRows row, int column, string name, out double score)
    {
        var text = row[column];
        var isLogit = spec.ScoreScale == ScoreScale.Logit;
        score = numbers.Score(text, spec.ScoreScale) ?? double.NaN;
        if (double.IsNaN(score))
        {
            return new RowFault(column, $"{CellText.Quote(text)} is not {(isLogit ? "a log-odds" : "a number")}");
        }

        var top = spec.ScoreScale == ScoreScale.Percent ? 100 : 1;
        if (isLogit || (score >= 0 && score <= top))
        {
            return null;
        }

        if (score / top is >= -Rounding and <= 1 + Rounding)
        {
            score = Math.Clamp(score, 0, top);
            wasRounded = true;
            return null;
        }

        if (spec.ScoreScale == ScoreScale.Percent || text is [.., '%'])
        {
            return new RowFault(column, $"{CellText.Quote(text)} is not a percentage from 0 to 100");
        }

        // Never skipped: in a file of percentages, that would keep the rows below 1% and take them for probabilities.
        var advice = ScaleAdvice.For(table, choices, column, name, isDeployed);
        var cause = $"{CellText.Quote(text)} is not a probability from 0 to 1. {advice}";
        throw table.File.Refuse("score-scale", cause, row.Line, table.Columns[column]);
    }

    private RowFault? ReadInput(DataRows row, Input input, out double value)
    {
        var text = row.Value(input.Column);
        value = double.NaN;
        if (input.Levels is { } levels)
        {
            try
            {
                value = levels.IndexOf(text);
                return null;
            }
            catch (RevisionGridException refusal)
            {
                return new RowFault(input.Column, refusal.Message.TrimEnd('.'));
            }
        }

        if (CellText.IsMissing(text))
        {
            return null;
        }

        if (input.IsChallenger)
        {
            return ReadScore(row, input.Column, input.Name, out value);
        }

        value = numbers.Variable(row, input.Column) ?? double.NaN;
        if (!double.IsNaN(value))
        {
            return null;
        }

        // SAS exports its special missing values as bare letters. The case is better kept without the variable than left out.
        var remedy = $"if it is a code for a missing value, {choices.MissingRemedy(input.Name, text.ToString())}";
        return new RowFault(input.Column, $"{CellText.Quote(text)} is not a number" + (text.Length <= 20 ? $" ({remedy})" : ""));
    }

    private sealed record Input(string Name, int Column, bool IsChallenger, LevelColumn? Levels, FarValues? Far)
    {
        public Tally Missing { get; } = new();

        public Tally Unknown { get; } = new();
    }
}
