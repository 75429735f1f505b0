using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>Reads what the spec governs: the score, the challengers and the variables.</summary>
internal sealed class ValueColumns
{
    private readonly Table table;
    private readonly FileChoices choices;
    private readonly ModelSpec spec;
    private readonly int score;
    private readonly Input[] inputs;
    private readonly NumberCells numbers;
    private readonly Tally certain = new();
    private readonly Tally bareFractions = new();
    private int certainAndWrong;
    private int scores;
    private int percentSigns;
    private bool hasPercentSign;
    private bool allLookLikeProbabilities = true;

    public ValueColumns(Table table, FileChoices choices, ColumnMatch match, RevisionModel model, FileUse use)
    {
        (this.table, this.choices, spec) = (table, choices, model.Spec);
        score = match.Find(Roles.Score, Need.Required);

        // A prior is fitted without the challengers and the variables that are only monitored.
        Need NeedOf(bool isFitted) => isFitted || use != FileUse.Baseline ? Need.Expected : Need.Unused;
        inputs =
        [
            .. spec.Challengers.Select(name => new Input(name, match.Find(name, NeedOf(false)), IsChallenger: true, null)),
            .. spec.Variables.Select(variable => new Input(
                variable.Name,
                match.Find(variable.Name, NeedOf(variable.Use != VariableUse.Monitor)),
                IsChallenger: false,
                variable.Levels is null ? null : new LevelColumn(variable.Levels)
            )),
        ];
        numbers = new NumberCells(
            table,
            choices,
            [score, .. inputs.Where(input => input is { Levels: null, Column: >= 0 }).Select(input => input.Column)]
        );
    }

    public IEnumerable<string> Warnings => ScoreWarnings().Concat(inputs.SelectMany(InputWarnings));

    public RowFault? Read(DataRows row, FileCase into)
    {
        if (CellText.IsMissing(row[this.score]))
        {
            return new RowFault(this.score, "the row has no score");
        }

        var fault = ReadScore(row, this.score, out var score);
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
        scores++;
        percentSigns += hasPercentSign ? 1 : 0;
        (hasPercentSign || kept.Score == 0 ? null : bareFractions)?.Add(kept.Line);
        allLookLikeProbabilities &= kept.Score is >= 0 and <= 1;
        if (spec.ScoreScale != ScoreScale.Logit && (kept.Score == 0 || kept.Score == (spec.ScoreScale == ScoreScale.Percent ? 100 : 1)))
        {
            certain.Add(kept.Line);
            certainAndWrong += kept.Outcome == (kept.Score == 0) ? 1 : 0;
        }

        for (var i = 0; i < inputs.Length; i++)
        {
            var tally =
                double.IsNaN(kept.Inputs[i]) ? inputs[i].Missing
                : kept.Inputs[i] >= inputs[i].Levels?.Known ? inputs[i].Unknown
                : null;
            tally?.Add(kept.Line);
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
            yield return $"{CellText.Quote(input.Name)} has an unknown level in {input.Unknown}: {CellText.QuoteAll([.. levels.Levels.Skip(levels.Known)], 5)}. "
                + $"Those cases are revised without it. The spec's levels are {CellText.QuoteAll([.. levels.Levels.Take(levels.Known)], 8)}.";
        }
    }

    private IEnumerable<string> ScoreWarnings()
    {
        if (certain.Count > 0)
        {
            var (ends, wrong) = (
                spec.ScoreScale == ScoreScale.Percent ? "0 or 100" : "0 or 1",
                certainAndWrong > 0 ? $", {certainAndWrong} with the opposite outcome" : ""
            );
            yield return $"The score is exactly {ends} in {certain}{wrong}. Such scores are kept, and moved in by the spec's scoreFloor of {CsvText.Number(spec.ScoreFloor)}. "
                + "If scores are rounded, raise scoreFloor to half the rounding step, such as 0.005 for two decimals.";
        }

        if (spec.ScoreScale == ScoreScale.Probability && percentSigns > bareFractions.Count && bareFractions.Count > 0)
        {
            yield return $"Most scores have a percent sign, but not those in {bareFractions}. These are read as probabilities, so 0.5 is 50%.";
        }

        if (scores > 0 && allLookLikeProbabilities && spec.ScoreScale != ScoreScale.Probability)
        {
            var reading =
                spec.ScoreScale == ScoreScale.Percent ? "percentages, so no risk is above 1%" : "log-odds, so no risk is below 50%";
            yield return $"Every score is between 0 and 1. As scoreScale says, they are read as {reading}. If they are probabilities, set scoreScale to probability.";
        }
    }

    private RowFault? ReadScore(DataRows row, int column, out double score)
    {
        var text = row[column];
        score = numbers.Score(text, spec.ScoreScale) ?? double.NaN;
        switch (spec.ScoreScale, score)
        {
            case (_, double.NaN):
                return new RowFault(
                    column,
                    $"{CellText.Quote(text)} is not {(spec.ScoreScale == ScoreScale.Logit ? "a log-odds" : "a number")}"
                );
            case (ScoreScale.Percent, < 0 or > 100):
            case (ScoreScale.Probability, < 0 or > 1) when text is [.., '%']:
                return new RowFault(column, $"{CellText.Quote(text)} is not a percentage from 0 to 100");
            case (ScoreScale.Probability, < 0 or > 1):
                // Never skipped: in a file of percentages, that would keep the rows below 1% and take them for probabilities.
                var remedy =
                    score < 0
                        ? $"If the scores are log-odds, {choices.Remedy("score-scale", "logit")}"
                        : $"If the scores are percentages or log-odds, {choices.Remedy("score-scale", "percent", "logit")}";
                throw table.File.Refuse(
                    "score-scale",
                    $"{CellText.Quote(text)} is not a probability from 0 to 1. {remedy} (scoreScale in the spec); otherwise correct the row.",
                    row.Line,
                    table.Columns[column]
                );
            default:
                return null;
        }
    }

    private RowFault? ReadInput(DataRows row, Input input, out double value)
    {
        var text = row[input.Column];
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
            return ReadScore(row, input.Column, out value);
        }

        value = numbers.Variable(row, input.Column) ?? double.NaN;
        return double.IsNaN(value) ? new RowFault(input.Column, $"{CellText.Quote(text)} is not a number") : null;
    }

    private sealed record Input(string Name, int Column, bool IsChallenger, LevelColumn? Levels)
    {
        public Tally Missing { get; } = new();

        public Tally Unknown { get; } = new();
    }
}
