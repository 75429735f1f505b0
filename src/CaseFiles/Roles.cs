using RevisionGrid.Revision;

namespace RevisionGrid.CaseFiles;

/// <summary>The columns that every spec shares, by the names a file should give them.</summary>
internal static class Roles
{
    public const string Score = "score";
    public const string Outcome = "outcome";
    public const string Id = "id";
    public const string Time = "time";
    public const string Site = "site";
    public const string Treated = "treated";

    /// <summary>A role only under a spec with episodes. Any other may have a variable of this name.</summary>
    public const string Episode = "episode";

    /// <summary>As days since 1970, which is the smallest way to write a date in 1980 as a number.</summary>
    private const int SmallestSerialDate = 3652;

    private static readonly string[] ScoreWords = ["score", "risk", "prob", "probability", "pred", "predicted", "prediction", "phat", "p"];
    private static readonly string[] TimeWords = ["time", "date", "datetime", "timestamp", "admitted", "dt", "dttm"];
    private static readonly string[] SiteWords = ["site", "hospital", "facility", "centre", "center", "clinic", "location"];
    private static readonly string[] OutcomeWords = ["outcome", "event", "label", "died", "death", "dead", "mortality", "readmitted"];
    private static readonly string[] MeasureWords = ["days", "hours", "los", "length", "stay", "count", "visits", "cost", "flag", "expire"];

    /// <summary>A role is added here, and read in <see cref="CaseColumns"/>.</summary>
    private static readonly OrderedDictionary<string, Signs> Known = new()
    {
        [Score] = new(ScoreWords, Against: [], AreScores),
        [Outcome] = new([.. OutcomeWords, "observed", "actual", "target", "y"], [.. ScoreWords, .. TimeWords], AreOutcomes),
        [Id] = new(["id", "pseudonym", "mrn", "encounter"], SiteWords, AreIds),
        [Episode] = new(["episode", "encounter", "visit", "stay", "admission", "csn", "hadm"], [.. TimeWords, "length", "type"], AreNames),
        [Time] = new(TimeWords, Against: [], cells => Most(cells, IsDate)),
        [Site] = new(SiteWords, [.. TimeWords, .. ScoreWords, .. OutcomeWords, .. MeasureWords], AreNames),
        [Treated] = new(["treated", "treatment", "intervention"], Against: [], cells =>
            Most(cells, cell => CellText.Flag(cell) is not null)
        ),
    };

    public static IReadOnlyList<string> All { get; } = [.. Known.Keys.Where(role => role != Episode)];

    /// <summary>The roles and variables that a spec adds to <see cref="All"/>.</summary>
    public static string[] AddedBy(RevisionModel model) => model.HasEpisodes ? [Episode, .. model.InputNames] : [.. model.InputNames];

    public static string[] Of(RevisionModel model) => [.. All, .. AddedBy(model)];

    /// <summary>
    /// Whether a column's name hints at the role or variable, and its first values allow it. Such a column is offered, never taken.
    /// </summary>
    public static bool IsLikely(string role, Table table, int column) =>
        HintsAt(table.Columns[column], role) && !table.Unreadable.ContainsKey(column) && CanServe(role, table.Sample(column));

    /// <summary>Cells that are missing say nothing either way.</summary>
    public static bool CanServe(string role, IEnumerable<string> cells)
    {
        string[] present = [.. cells.Where(cell => !CellText.IsMissing(cell))];
        return present is [] || !Known.TryGetValue(role, out var signs) || signs.Fit(present);
    }

    /// <summary>By role or variable, the label of the column of that name, or else of the only one that is likely.</summary>
    public static Dictionary<string, string> Suggest(IReadOnlyList<string> names, Table table)
    {
        var labels = ColumnMatch.Labels(table);
        var suggested = new Dictionary<string, string>();
        foreach (var name in names)
        {
            if (Array.Find(labels, label => CellText.Fold(label) == CellText.Fold(name)) is { } same)
            {
                suggested[name] = same;
            }
        }

        foreach (var name in names.Except(suggested.Keys).ToList())
        {
            var free = labels.Index().Where(label => label.Item == table.Columns[label.Index] && !suggested.ContainsValue(label.Item));
            if (free.Where(label => IsLikely(name, table, label.Index)).ToList() is [var only])
            {
                suggested[name] = only.Item;
            }
        }

        return suggested;
    }

    private static bool HintsAt(string column, string role)
    {
        if (CellText.Skeleton(column) == CellText.Skeleton(role))
        {
            return true;
        }

        var words = Words(column);
        return Known.TryGetValue(role, out var signs)
            ? words.Intersect(signs.Words).Any() && !words.Intersect(signs.Against).Any()
            : !Words(role).Except(words).Any();
    }

    /// <summary>"AdmitDate", "admit_date" and "Admit date" are the same two words.</summary>
    private static string[] Words(string name)
    {
        var spaced = name.Select(
            (letter, i) =>
                letter switch
                {
                    _ when !char.IsLetter(letter) => " ",
                    _ when char.IsUpper(letter) && i > 0 && char.IsLower(name[i - 1]) => $" {letter}",
                    _ => $"{letter}",
                }
        );
        return string.Concat(spaced).ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>Leaves room for a mistyped cell or a row of totals.</summary>
    private static bool Most(string[] cells, Func<string, bool> fits) => cells.Count(fits) * 4 >= cells.Length * 3;

    private static bool AreScores(string[] cells) =>
        Most(cells, cell => NumberText.Of(cell.AsSpan().TrimEnd("% ")) is not null) && !cells.All(cell => CellText.Flag(cell) is not null);

    private static bool AreOutcomes(string[] cells) =>
        Most(cells, cell => CellText.Flag(cell) is not null)
        || (cells.Distinct(StringComparer.OrdinalIgnoreCase).Count() <= 3 && cells.All(IsName));

    private static bool AreNames(string[] cells) => Most(cells, IsName);

    private static bool AreIds(string[] cells) => cells.Distinct().Count() * 2 > cells.Length && Most(cells, cell => !IsFraction(cell));

    private static bool IsName(string cell) =>
        !IsFraction(cell) && (NumberText.AllDigits(cell) || !IsDate(cell) || NumberText.Of(cell) is not null);

    private static bool IsFraction(string cell) => NumberText.Of(cell) is { } number && !double.IsInteger(number);

    private static bool IsDate(string cell) =>
        DateText.Parse(cell).Kind switch
        {
            DateKind.None => false,
            DateKind.Serial => NumberText.Of(cell) >= SmallestSerialDate,
            _ => true,
        };

    /// <param name="Words">In a column's name, any of these hints at the role.</param>
    /// <param name="Against">Any of these takes the hint back, as in time_in_hospital.</param>
    /// <param name="Fit">Whether cells could be the role's.</param>
    private sealed record Signs(string[] Words, string[] Against, Func<string[], bool> Fit);
}
