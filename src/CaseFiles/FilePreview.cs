namespace RevisionGrid.CaseFiles;

/// <summary>A file's columns and first rows, with a matching for a person to confirm.</summary>
/// <param name="Columns">Each can be used in <see cref="FileChoices.Columns"/>.</param>
/// <param name="Suggested">By role or input name, where one column stands out.</param>
internal sealed record FilePreview(
    IReadOnlyList<string> Columns,
    IReadOnlyList<string[]> Rows,
    IReadOnlyDictionary<string, string> Suggested
)
{
    private const int ShownRows = 5;

    public static IReadOnlyList<string> Sheets(InputFile file) => WorkbookTable.Sheets(file);

    public static FilePreview Of(InputFile file, IReadOnlyList<string> inputNames, FileChoices choices)
    {
        string[] names = [.. Roles.All, .. inputNames];
        var table = Table.Open(file, choices, names);
        var columns = ColumnMatch.Labels(table);
        var shown = new List<string[]>();
        using var rows = table.Rows();
        while (shown.Count < ShownRows && rows.MoveNext())
        {
            shown.Add([.. columns.Select((_, i) => rows[i].ToString())]);
        }

        return new FilePreview(columns, shown, Roles.Suggest(names, table));
    }
}
