namespace RevisionGrid.Silo.Tests.Files;

/// <summary>Made-up files in the shapes that other programs write. Most hold the 60 cases of good.csv.</summary>
internal static class Inputs
{
    public static string Good => File.ReadAllText(PathOf("good.csv"));

    public static Sample.Case[] GoodCases => Sample.Read(Good, spec: Sample.Spec).Rows();

    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Files", "Inputs", name);

    public static byte[] Bytes(string name) => File.ReadAllBytes(PathOf(name));

    /// <summary>A CSV text with one column's cells changed, by the case's index and its cell.</summary>
    public static string With(this string text, string column, Func<int, string, string> change)
    {
        var rows = text.TrimEnd().Split('\n').Select(line => line.Split(',')).ToArray();
        var at = Array.IndexOf(rows[0], column);
        foreach (var (index, row) in rows.Skip(1).Index())
        {
            row[at] = change(index, row[at]);
        }

        return string.Concat(rows.Select(row => string.Join(',', row) + "\n"));
    }

    public static string WithCell(this string text, string column, int index, string cell) =>
        text.With(column, (i, old) => i == index ? cell : old);
}
