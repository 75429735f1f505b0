using System.Globalization;
using System.Text.Json;

namespace RevisionGrid.Revision.Tests;

/// <summary>Expected results on simulated cases, on which two independent implementations agree.</summary>
internal static class ReferenceVectors
{
    public const double Tolerance = 1e-6;

    public static JsonElement Read(string file) =>
        JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Vectors", file)));

    public static double[] Numbers(this JsonElement array) => [.. array.EnumerateArray().Select(item => item.GetDouble())];

    public static double Number(this JsonElement parent, string key) => parent.GetProperty(key).GetDouble();

    public static CaseTable Table(ModelSpec spec, JsonElement rows, bool withTimes = true, int repeat = 1)
    {
        var model = new RevisionModel(spec with { RegretBudget = null });
        var table = new CaseTable(model.InputNames.Count);
        var inputs = new double[table.InputCount];
        foreach (var row in Enumerable.Repeat(rows, repeat).SelectMany(pass => pass.EnumerateArray()))
        {
            var values = row.EnumerateObject()
                .Where(cell => model.InputNames.Contains(cell.Name))
                .ToDictionary(cell => cell.Name, cell => cell.Value.Deserialize<CaseValue>());
            model.Encode(model.Align(values), inputs);
            table.Add(
                row.TryGetProperty("site", out var site) ? site.GetString() : null,
                withTimes ? DateTime.Parse(row.GetProperty("time").GetString(), CultureInfo.InvariantCulture) : null,
                row.Number("score"),
                inputs,
                row.TryGetProperty("outcome", out var outcome) && outcome.ValueKind == JsonValueKind.Number
                    ? outcome.GetInt32() == 1
                    : null,
                treated: false
            );
        }

        return table;
    }

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = Tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
