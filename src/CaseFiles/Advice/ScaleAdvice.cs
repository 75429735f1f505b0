namespace RevisionGrid.CaseFiles;

/// <summary>What to do about a score that is not a probability. Another scale is offered only if the whole column bears it out.</summary>
internal sealed class ScaleAdvice
{
    /// <summary>Below this, scores that pass 1 are more like a linear model's overshoot than like percentages.</summary>
    private const double Overshoot = 1.5;

    private readonly ValueCounts outside = new();
    private readonly int total;
    private readonly int negative;
    private readonly double largest;

    private ScaleAdvice(Table table, int column)
    {
        foreach (var text in table.Values(column))
        {
            if (NumberText.Of(text.AsSpan().TrimEnd("% ")) is not { } score)
            {
                continue;
            }

            total++;
            if (score is < -ValueColumns.Rounding or > 1 + ValueColumns.Rounding && text is not [.., '%'])
            {
                outside.Add(CsvText.Number(score));
                negative += score < 0 ? 1 : 0;
                largest = Math.Max(largest, score);
            }
        }
    }

    /// <summary>One value, over and over, is a code however many rows hold it.</summary>
    private bool AreStray =>
        (outside.Total * 10L < total && outside.Distinct < 10) || (outside is { Distinct: 1, Total: > 1 } && outside.Total < total);

    private string? Scale =>
        (AreStray, negative) switch
        {
            (true, _) => null,
            (_, 0) => largest is > Overshoot and <= 100 ? "percent" : null,
            _ => negative * 4L >= total ? "logit" : null,
        };

    /// <param name="name">Of the score or the challenger that is off the scale.</param>
    /// <param name="isDeployed">Whether the spec is a server's, whose scale cannot be changed.</param>
    public static string For(Table table, FileChoices choices, int column, string name, bool isDeployed)
    {
        var found = new ScaleAdvice(table, column);
        var share = FormattableString.Invariant($"Outside that range: {found.outside.Total:N0} of {CellText.Count(found.total, "score")}.");
        if (found.AreStray)
        {
            var code = found.outside.Ranked[0].Value;
            var remedy = $"Correct those rows; or if {CellText.Quote(code)} is a code for no score, {choices.MissingRemedy(name, code)}";
            return $"{share} {remedy}";
        }

        if (found.Scale is not { } scale)
        {
            return $"{share} They do not all fit percentages or log-odds either. Correct those rows, or convert to probabilities.";
        }

        var reading = scale == "percent" ? "percentages" : "log-odds";
        if (isDeployed || name != Roles.Score)
        {
            var other = isDeployed ? "this model takes" : "the score and its challengers share one scale, which is";
            return $"{share} They look like {reading}, but {other} probabilities. Convert the column.";
        }

        var change = choices.InForm
            ? $"the model needs a spec with scoreScale {scale}"
            : $"{choices.Remedy("score-scale", scale)} (scoreScale in the spec)";
        return $"{share} If the scores are {reading}, {change}; otherwise correct those rows.";
    }
}
