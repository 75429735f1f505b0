using System.Globalization;

namespace RevisionGrid.CaseFiles;

/// <summary>Finds the column for each role and variable: the one the user chose, or else the only one of that name.</summary>
internal sealed class ColumnMatch
{
    public const int None = -1;

    private readonly Table table;
    private readonly FileChoices choices;
    private readonly IReadOnlyList<string> names;
    private readonly string[] folded;
    private readonly Dictionary<string, string> chosen = [];
    private readonly HashSet<int> taken = [];
    private readonly List<string> absent = [];
    private int? firstUnreadable;

    /// <param name="names">All that a choice may refer to.</param>
    /// <param name="choicesAreShared">Whether the choices were made for another file too, whose columns this one need not have.</param>
    public ColumnMatch(Table table, FileChoices choices, IReadOnlyList<string> names, bool choicesAreShared)
    {
        this.table = table;
        this.choices = choices;
        this.names = names;
        folded = [.. table.Columns.Select(CellText.Fold)];
        foreach (var (role, column) in choices.Columns)
        {
            CheckRole("column", role);
            if (!choicesAreShared || column.Length == 0 || Named(column).Length > 0)
            {
                chosen[CellText.Fold(role)] = column.Trim();
            }
        }

        foreach (var code in choices.Missing.Select(code => code.Split('=', 2)).Where(parts => parts.Length == 2))
        {
            CheckRole("missing", code[0]);
        }
    }

    /// <summary>Where a role has no column but one of the unused ones might be meant for it.</summary>
    public IEnumerable<string> Notes =>
        absent
            .Select(role => (Role: role, Columns: Unused(role)))
            .Where(hint => hint.Columns.Length > 0)
            .Select(hint => (hint.Role, Remedy: choices.ColumnRemedy(hint.Role, [.. hint.Columns.Take(3)])))
            .Select(hint => $"There is no column '{hint.Role}', so {Without(hint.Role)}. To use one, {hint.Remedy}.");

    /// <summary>A name by which a column can be chosen: its own, or its position if that is empty or shared.</summary>
    public static string[] Labels(Table table)
    {
        var uses = table.Columns.CountBy(CellText.Fold).ToDictionary();
        return [.. table.Columns.Select((name, i) => name.Length > 0 && uses[CellText.Fold(name)] == 1 ? name : $"#{i + 1}")];
    }

    /// <summary>The columns not yet matched that are likely to be meant for the role.</summary>
    public string[] Unused(string role) => [.. table.Columns.Where((_, i) => !taken.Contains(i) && Roles.IsLikely(role, table, i))];

    /// <summary>Refuses a case from the line on at which a column that is used does not hold its values.</summary>
    public void CheckReadable(int line)
    {
        if (firstUnreadable is { } column && table.Unreadable[column] is var fault && line >= fault.Line)
        {
            throw table.File.Refuse("file", fault.Cause, fault.Line, table.Columns[column]);
        }
    }

    public int Find(string role, Need need)
    {
        var isChosen = chosen.TryGetValue(CellText.Fold(role), out var name);
        if (need == Need.Unused || (name is "" && need != Need.Required))
        {
            return None;
        }

        name = string.IsNullOrEmpty(name) ? role : name;
        switch (Named(name))
        {
            case [var only] when chosen.GetValueOrDefault(CellText.Fold(role)) is not "":
                Take(role, only);
                return only;
            case [_, _, ..] several:
                var remedy = choices.ColumnRemedy(role, [.. several.Take(4).Select(i => $"#{i + 1}")]);
                var cause = $"{several.Length} columns are named {CellText.Quote(name)}, and each could be the {role}.";
                throw Refuse($"{cause} To choose by position, {remedy}.");
            case [] when need == Need.Optional && !isChosen:
                absent.Add(role);
                return None;
            case []:
                throw Missing(role, name, need);
            default:
                throw Refuse($"a column is needed for the {role}.");
        }
    }

    private static string Without(string role) =>
        role switch
        {
            Roles.Site => "all rows count as one site",
            Roles.Time => "rows are taken in the file's order",
            Roles.Id => "repeated rows cannot be noticed",
            _ => "none is read",
        };

    private void CheckRole(string choice, string role)
    {
        if (!names.Select(CellText.Fold).Contains(CellText.Fold(role)))
        {
            var roles = $"The roles, with the spec's own names, are {string.Join(", ", names)}.";
            var remedy = CellText.Fold(role) == Roles.Episode ? $"The spec has no episodes: {choices.EpisodesRemedy}." : roles;
            throw RevisionGridException.Invalid(choice, $"No column can be matched to {CellText.Quote(role)}. {remedy}");
        }
    }

    private void Take(string role, int column)
    {
        taken.Add(column);
        firstUnreadable = taken.Where(table.Unreadable.ContainsKey).Cast<int?>().MinBy(used => table.Unreadable[used!.Value].Line);
        var codes = choices
            .Missing.Select(code => code.Split('=', 2))
            .Where(parts => parts is [var name, _] ? CellText.Fold(name) == CellText.Fold(role) : role is not (Roles.Id or Roles.Site))
            .Select(parts => parts[^1])
            .ToList();
        if (codes.Count > 0)
        {
            table.MissingCodes[column] = new Codes(codes);
        }
    }

    private int[] Named(string name)
    {
        var folded = CellText.Fold(name);
        int[] named = [.. Enumerable.Range(0, this.folded.Length).Where(i => this.folded[i] == folded)];
        if (named is not [] || name is not ['#', .. var digits])
        {
            return named;
        }

        var isNumber = int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var position);
        return isNumber && position >= 1 && position <= this.folded.Length ? [position - 1] : [];
    }

    private RevisionGridException Missing(string role, string name, Need need)
    {
        var candidates = Unused(role);
        var remedy = candidates switch
        {
            [] => $"Rename a column, or {choices.ColumnRemedy(role, "NAME")}",
            [var only] => $"If {CellText.Quote(only)} holds it, {choices.ColumnRemedy(role, only)}",
            _ => $"{CellText.QuoteAll(candidates, 4)} could each be the {role}. "
                + $"To say which, {choices.ColumnRemedy(role, [.. candidates.Take(4)])}",
        };
        var without = need == Need.Expected ? $" (to go without, {choices.ColumnRemedy(role, "")})" : "";
        var found = CellText.QuoteAll([.. table.Columns.Where(column => column.Length > 0)], 40);
        var purpose = role == Roles.Time && need == Need.Required ? ", which the outcome window needs" : "";
        var cause = $"there is no column {CellText.Quote(name)}{purpose}. The columns found are {found}.";
        var mayHaveEvents = role == Roles.Outcome && need == Need.Expected && candidates is [] && !choices.InForm;
        var events = mayHaveEvents ? $" If the events are in a table of their own, {choices.Remedy("events", "FILE")}." : "";
        return Refuse($"{cause} {remedy}{without}.{events}{OtherLikelyMatches(role)}");
    }

    /// <summary>Spares the user a run for each column.</summary>
    private string OtherLikelyMatches(string role)
    {
        var flags = Roles
            .Suggest(names, table)
            .Where(match =>
                match.Key != role && CellText.Fold(match.Key) != CellText.Fold(match.Value) && !chosen.ContainsKey(CellText.Fold(match.Key))
            )
            .Select(match => FileChoices.Flag(choices.ColumnFlag, $"{match.Key}={match.Value}"))
            .ToList();
        return flags is [] || choices.InForm ? "" : $" You may also need {string.Join(' ', flags)}";
    }

    private RevisionGridException Refuse(string cause) =>
        table.File.Refuse("column", cause, table.Header.Line > 0 ? table.Header.Line : null);
}

internal enum Need
{
    Unused,
    Optional,

    /// <summary>Required, unless the user says that there is no such column.</summary>
    Expected,
    Required,
}
