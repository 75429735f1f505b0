using System.Globalization;
using System.Text.Json;

namespace RevisionGrid.Revision.Tests;

public sealed class MetricVectorTests
{
    [Fact]
    public void EveryFigureMatchesR()
    {
        var folder = Path.Combine(AppContext.BaseDirectory, "Vectors");
        var rows = File.ReadLines(Path.Combine(folder, "metrics.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => (Site: cells[1], Risk: double.Parse(cells[2], CultureInfo.InvariantCulture), Outcome: cells[3] == "1"))
            .ToArray();
        var sites = rows.GroupBy(row => row.Site)
            .Select(site => new SiteCounts(site.Count(), site.Count(row => row.Outcome), site.Sum(row => row.Risk)));
        using var expected = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "metrics.json")));
        var curveRisks = expected
            .RootElement.GetProperty("curve")
            .EnumerateArray()
            .Select(point => point.GetProperty("risk").GetDouble())
            .ToArray();

        var figures = Metrics.Of([.. rows.Select(row => row.Risk)], [.. rows.Select(row => row.Outcome)], [0.1, 0.25]).WithPooled(sites);

        Assert.Empty(figures.Undefined);
        figures = figures with { Curve = [.. figures.Curve.Where(point => curveRisks.Contains(point.Risk))] };
        AssertClose(expected.RootElement, JsonSerializer.SerializeToElement(figures, ContractJson.Options), "");
    }

    private static void AssertClose(JsonElement expected, JsonElement actual, string path)
    {
        switch (expected.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(expected.EnumerateObject(), field =>
                    AssertClose(field.Value, actual.GetProperty(field.Name), $"{path}.{field.Name}")
                );
                break;
            case JsonValueKind.Array:
                Assert.Equal(expected.GetArrayLength(), actual.GetArrayLength());
                Assert.All(expected.EnumerateArray(), (item, i) => AssertClose(item, actual[i], $"{path}[{i}]"));
                break;
            default:
                Assert.True(Math.Abs(expected.GetDouble() - actual.GetDouble()) < 1e-6, $"{path}: expected {expected}, got {actual}");
                break;
        }
    }
}
