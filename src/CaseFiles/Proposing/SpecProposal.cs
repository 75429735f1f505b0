namespace RevisionGrid.CaseFiles;

/// <summary>
/// A spec read off a file, for a person to confirm. No variable in it moves a risk, and it has no outcome window, which no file shows.
/// </summary>
/// <param name="Columns">By role or variable, as <see cref="FileChoices.Columns"/> takes them.</param>
/// <param name="Notes">What was concluded, and which columns were left out and why.</param>
internal sealed record SpecProposal(ModelSpec Spec, IReadOnlyDictionary<string, string> Columns, IReadOnlyList<string> Notes)
{
    private const int MostVariables = 20;
    private const int SampledNumbers = 2_000_000;
    private const int SampledRows = 20_000;
    private const int NamedColumns = 8;

    /// <param name="choices">A role that has a column here keeps it.</param>
    public static SpecProposal Of(InputFile file, FileChoices choices, CancellationToken stop = default)
    {
        var table = Table.Open(file, choices, Roles.All);
        var labels = ColumnMatch.Labels(table);
        var suggested = Roles.Suggest(Roles.All, table);
        var columns = Roles.All.ToDictionary(
            role => role,
            role => choices.Columns.GetValueOrDefault(role) ?? suggested.GetValueOrDefault(role, "")
        );
        int ColumnOf(string role) => Array.IndexOf(labels, columns[role]);

        var (surveys, stay) = Survey(table, choices, ColumnOf(Roles.Score), ColumnOf(Roles.Outcome), stop);
        List<string> notes = [];
        var spec = new ModelSpec
        {
            ScoreScale = ColumnOf(Roles.Score) is >= 0 and var score ? ScaleOf(surveys[score], notes) : ScoreScale.Probability,
            AssumeNoEvent = ColumnOf(Roles.Outcome) < 0,
            Episodes = stay is null ? null : new(),
        };
        if (stay is not null)
        {
            columns[Roles.Episode] = stay.Name;
            notes.Add(
                FormattableString.Invariant($"Each {CellText.Quote(stay.Name)} has about {stay.RowsEach:0.#} rows, ")
                    + "so a stay seems to be scored many times. Say below what a score is the risk of."
            );
        }

        if (spec.AssumeNoEvent)
        {
            notes.Add("No column is matched to the outcome. Match one, or bring the events as a second file in the next step.");
        }

        if (ColumnOf(Roles.Time) < 0)
        {
            notes.Add("No column is matched to the time. Without one, this file can be loaded only with an outcome window of 0 days.");
        }

        var unmatched = Enumerable.Range(0, labels.Length).Where(column => !columns.ContainsValue(labels[column])).ToList();
        spec = WithVariables(spec, unmatched.Select(column => (labels[column], Propose(table, labels, column, surveys[column]))), notes);
        return new(spec, columns.Concat(spec.Variables.Select(kept => KeyValuePair.Create(kept.Name, kept.Name))).ToDictionary(), notes);
    }

    private static VariableProposal Propose(Table table, string[] labels, int column, ColumnSurvey survey) =>
        labels[column] == table.Columns[column] ? VariableProposal.Of(table, column, survey) : new(null, "it has no name of its own");

    private static (ColumnSurvey[] Columns, StayColumn? Stay) Survey(
        Table table,
        FileChoices choices,
        int score,
        int outcome,
        CancellationToken stop
    )
    {
        int[] all = [.. Enumerable.Range(0, table.Columns.Count)];
        var surveys = Array.ConvertAll(all, column => new ColumnSurvey(column));
        var (stays, anyCase, cells) = (StayColumn.In(table).ToList(), new FileCase(0), new NumberCells(table, choices, all));
        double? ReadNumber(DataRows row, int column) =>
            column == score ? cells.Score(row[column], ScoreScale.Percent) : cells.Variable(row, column);

        // By chance and not every so many rows, which could keep step with a pattern in the file.
        var share = Math.Min(SampledRows, SampledNumbers / Math.Max(1.0, all.Length)) / Math.Max(1, table.RowsAtMost);
        var random = new Random(0);
        using var row = table.Rows();
        while (row.MoveNext())
        {
            stop.ThrowIfCancellationRequested();
            if (row.Fault is not null)
            {
                continue;
            }

            var (isEvent, isSampled) = (outcome >= 0 && CellText.Flag(row[outcome]) == true, random.NextDouble() < share);
            foreach (var survey in surveys)
            {
                survey.Count(row, isEvent);
                if (isSampled)
                {
                    survey.Sample(row, ReadNumber);
                }
            }

            stays.ForEach(stay => stay.Add(row, anyCase));
        }

        return (surveys, stays.Find(stay => stay.Repeats));
    }

    /// <summary>A few scores off the scale are codes or slips, which the reader names. They decide nothing here.</summary>
    private static ScoreScale ScaleOf(ColumnSurvey score, List<string> notes)
    {
        bool Many(Func<double, bool> holds) => score.Numbers.Where(holds).Distinct().Skip(2).Any();

        if (score.HasPercentSigns)
        {
            return ScoreScale.Percent;
        }

        if (Many(number => number < 0) && score.Numbers.Count(number => number < 0) * 4L >= score.Numbers.Count)
        {
            notes.Add("Many scores are below 0, so they are taken for log-odds. Check that with the model's supplier.");
            return ScoreScale.Logit;
        }

        if (!Many(number => number is > 1.5 and <= 100))
        {
            return ScoreScale.Probability;
        }

        notes.Add(
            score.IsWhole
                ? "The scores are whole numbers above 1, and are taken for percentages. If they are points, convert them to risks first."
                : "The scores go above 1, so they are taken for percentages."
        );
        return ScoreScale.Percent;
    }

    private static ModelSpec WithVariables(ModelSpec spec, IEnumerable<(string Column, VariableProposal)> proposals, List<string> notes)
    {
        List<(string Column, string Why)> leftOut = [];
        foreach (var (column, (variable, whyNot)) in proposals)
        {
            var wider = variable is null ? spec : spec with { Variables = [.. spec.Variables, variable] };
            if ((whyNot ?? WhyRefused(wider)) is { } why)
            {
                leftOut.Add((column, why));
            }
            else
            {
                spec = wider;
            }
        }

        var byReason = leftOut.GroupBy(left => left.Why, left => left.Column);
        notes.AddRange(byReason.Select(same => $"A column is left out if {same.Key}: {CellText.QuoteAll([.. same], NamedColumns)}."));
        return spec;
    }

    private static string? WhyRefused(ModelSpec spec)
    {
        try
        {
            SpecRules.Check(spec with { AssumeNoEvent = false });
            return spec.Variables.Count > MostVariables ? $"it comes after the first {MostVariables} variables" : null;
        }
        catch (RevisionGridException)
        {
            return "its name or its values cannot be a variable's";
        }
    }
}
