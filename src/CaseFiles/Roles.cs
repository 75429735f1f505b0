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

    private static readonly Dictionary<string, string[]> Hints = new()
    {
        [Score] = ["score", "risk", "prob", "probability", "pred", "predicted", "prediction", "phat", "p"],
        [Outcome] = ["outcome", "event", "label", "died", "death", "dead", "mortality", "readmitted", "observed", "actual", "target", "y"],
        [Id] = ["id", "pseudonym", "mrn", "encounter"],
        [Time] = ["time", "date", "datetime", "timestamp", "admitted", "dt", "dttm"],
        [Site] = ["site", "hospital", "facility", "centre", "center", "clinic", "location"],
        [Treated] = ["treated", "treatment", "intervention"],
    };

    public static IReadOnlyList<string> All { get; } = [Score, Outcome, Id, Time, Site, Treated];

    /// <summary>Columns whose names hint at the role or variable. They are only ever offered, never taken.</summary>
    public static string[] Candidates(string role, IEnumerable<string> columns) => [.. columns.Where(column => HintsAt(column, role))];

    /// <summary>By role or variable, the column of that name, or else the only one that hints at it.</summary>
    public static Dictionary<string, string> Suggest(IReadOnlyList<string> names, string[] columns)
    {
        var suggested = new Dictionary<string, string>();
        foreach (var name in names)
        {
            if (Array.Find(columns, column => CellText.Fold(column) == CellText.Fold(name)) is { } same)
            {
                suggested[name] = same;
            }
        }

        foreach (var name in names.Except(suggested.Keys).ToList())
        {
            if (Candidates(name, columns.Except(suggested.Values)) is [var only])
            {
                suggested[name] = only;
            }
        }

        return suggested;
    }

    private static bool HintsAt(string column, string role)
    {
        var words = Words(column);
        return CellText.Skeleton(column) == CellText.Skeleton(role)
            || (Hints.TryGetValue(role, out var hints) ? words.Intersect(hints).Any() : !Words(role).Except(words).Any())
                && !(role == Id && words.Intersect(Hints[Site]).Any())
                && !(role == Outcome && words.Intersect([.. Hints[Score], .. Hints[Time]]).Any());
    }

    /// <summary>"AdmitDate", "admit_date" and "Admit date" are the same two words.</summary>
    private static string[] Words(string name) =>
        string.Concat(
                name.Select(
                    (c, i) =>
                        !char.IsLetter(c) ? " "
                        : char.IsUpper(c) && i > 0 && char.IsLower(name[i - 1]) ? $" {c}"
                        : $"{c}"
                )
            )
            .ToLowerInvariant()
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
