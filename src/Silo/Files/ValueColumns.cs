using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Files;

/// <summary>Reads what the spec governs: the score, the challengers and the variables.</summary>
internal sealed class ValueColumns
{
    private readonly Table _table;
    private readonly FileChoices _choices;
    private readonly ModelSpec _spec;
    private readonly int _score;
    private readonly Input[] _inputs;
    private readonly NumberCells _numbers;
    private readonly Tally _certain = new();
    private readonly Tally _bareFractions = new();
    private int _certainAndWrong;
    private int _scores;
    private int _percentSigns;
    private bool _hasPercentSign;
    private bool _allLookLikeProbabilities = true;

    public ValueColumns(Table table, FileChoices choices, ColumnMatch match, RevisionModel model, FileUse use)
    {
        (_table, _choices, _spec) = (table, choices, model.Spec);
        _score = match.Find(Roles.Score, Need.Required);

        // A prior is fitted without the challengers and the variables that are only monitored.
        Need NeedOf(bool isFitted) => isFitted || use != FileUse.Baseline ? Need.Expected : Need.Unused;
        _inputs =
        [
            .. _spec.Challengers.Select(name => new Input(name, match.Find(name, NeedOf(false)), IsChallenger: true, null)),
            .. _spec.Variables.Select(variable => new Input(
                variable.Name,
                match.Find(variable.Name, NeedOf(variable.Use != VariableUse.Monitor)),
                IsChallenger: false,
                variable.Levels is null ? null : new LevelColumn(variable.Levels))),
        ];
        _numbers = new NumberCells(table, choices, [_score, .. _inputs.Where(input => input is { Levels: null, Column: >= 0 }).Select(input => input.Column)]);
    }

    public IEnumerable<string> Warnings => ScoreWarnings().Concat(_inputs.SelectMany(InputWarnings));

    public RowFault? Read(DataRows row, CaseRow into)
    {
        if (CellText.IsMissing(row[_score]))
        {
            return new RowFault(_score, "the row has no score");
        }

        var fault = ReadScore(row, _score, out var score);
        (into.Score, _hasPercentSign) = (score, row[_score] is [.., '%']);
        for (var i = 0; i < _inputs.Length && fault is null; i++)
        {
            fault = ReadInput(row, _inputs[i], out into.Inputs[i]);
        }

        return fault;
    }

    /// <summary>Takes the case just read into the warnings.</summary>
    public void Count(CaseRow kept)
    {
        _scores++;
        _percentSigns += _hasPercentSign ? 1 : 0;
        (_hasPercentSign || kept.Score == 0 ? null : _bareFractions)?.Add(kept.Line);
        _allLookLikeProbabilities &= kept.Score is >= 0 and <= 1;
        if (_spec.ScoreScale != ScoreScale.Logit && (kept.Score == 0 || kept.Score == (_spec.ScoreScale == ScoreScale.Percent ? 100 : 1)))
        {
            _certain.Add(kept.Line);
            _certainAndWrong += kept.Outcome == (kept.Score == 0) ? 1 : 0;
        }

        for (var i = 0; i < _inputs.Length; i++)
        {
            var tally = double.IsNaN(kept.Inputs[i]) ? _inputs[i].Missing : kept.Inputs[i] >= _inputs[i].Levels?.Known ? _inputs[i].Unknown : null;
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
                (values ??= new(inputs.Length))[_inputs[i].Name] = _inputs[i].Levels is { } levels ? (CaseValue)levels.Levels[(int)inputs[i]] : (CaseValue)inputs[i];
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
        if (_certain.Count > 0)
        {
            var (ends, wrong) = (_spec.ScoreScale == ScoreScale.Percent ? "0 or 100" : "0 or 1", _certainAndWrong > 0 ? $", {_certainAndWrong} with the opposite outcome" : "");
            yield return $"The score is exactly {ends} in {_certain}{wrong}. Such scores are kept, and moved in by the spec's scoreFloor of {CsvText.Number(_spec.ScoreFloor)}. "
                + "If scores are rounded, raise scoreFloor to half the rounding step, such as 0.005 for two decimals.";
        }

        if (_spec.ScoreScale == ScoreScale.Probability && _percentSigns > _bareFractions.Count && _bareFractions.Count > 0)
        {
            yield return $"Most scores have a percent sign, but not those in {_bareFractions}. These are read as probabilities, so 0.5 is 50%.";
        }

        if (_scores > 0 && _allLookLikeProbabilities && _spec.ScoreScale != ScoreScale.Probability)
        {
            var reading = _spec.ScoreScale == ScoreScale.Percent ? "percentages, so no risk is above 1%" : "log-odds, so no risk is below 50%";
            yield return $"Every score is between 0 and 1. As scoreScale says, they are read as {reading}. If they are probabilities, set scoreScale to probability.";
        }
    }

    private RowFault? ReadScore(DataRows row, int column, out double score)
    {
        var text = row[column];
        score = _numbers.Score(text, _spec.ScoreScale) ?? double.NaN;
        switch (_spec.ScoreScale, score)
        {
            case (_, double.NaN):
                return new RowFault(column, $"{CellText.Quote(text)} is not {(_spec.ScoreScale == ScoreScale.Logit ? "a log-odds" : "a number")}");
            case (ScoreScale.Percent, < 0 or > 100):
            case (ScoreScale.Probability, < 0 or > 1) when text is [.., '%']:
                return new RowFault(column, $"{CellText.Quote(text)} is not a percentage from 0 to 100");
            case (ScoreScale.Probability, < 0 or > 1):
                // Never skipped: in a file of percentages, that would keep the rows below 1% and take them for probabilities.
                var remedy = score < 0 ? $"If the scores are log-odds, {_choices.Remedy("score-scale", "logit")}"
                    : $"If the scores are percentages or log-odds, {_choices.Remedy("score-scale", "percent", "logit")}";
                throw _table.File.Refuse(
                    "score-scale", $"{CellText.Quote(text)} is not a probability from 0 to 1. {remedy} (scoreScale in the spec); otherwise correct the row.", row.Line, _table.Columns[column]);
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

        value = _numbers.Variable(row, input.Column) ?? double.NaN;
        return double.IsNaN(value) ? new RowFault(input.Column, $"{CellText.Quote(text)} is not a number") : null;
    }

    private sealed record Input(string Name, int Column, bool IsChallenger, LevelColumn? Levels)
    {
        public Tally Missing { get; } = new();

        public Tally Unknown { get; } = new();
    }
}
