using System.Text.Json;
using static System.FormattableString;

namespace RevisionGrid.Silo.Tests.Cli;

/// <summary>
/// Histories on which some figure is undefined or some arithmetic is at its limit. Replay and the API are tested on the same ones.
/// </summary>
internal static class Degenerate
{
    public const string Spec = """{"variables": [{"name": "group", "levels": ["a", "b"], "use": "recalibrate"}], "thresholds": [0.3]}""";

    public static readonly string[] Figures = ["auc", "slope", "intercept", "eci", "logLoss", "brier", "oeRatio"];

    /// <summary>By kind: the cases, and the figures that they leave undefined.</summary>
    public static readonly Dictionary<string, (IEnumerable<(double Score, int Outcome)> Cases, string[] Undefined)> Kinds = new()
    {
        ["no events"] = (Spread(_ => 0), ["auc", "slope", "intercept", "eci"]),
        ["only events"] = (Spread(_ => 1), ["auc", "slope", "intercept", "eci"]),
        ["one row"] = ([(0.2, 1)], ["auc", "slope", "intercept", "eci"]),
        ["one score"] = (Spread(i => i % 3 / 2).Select(row => (0.2, row.Outcome)), ["slope", "eci"]),
        ["separated"] = (Spread(i => i / 20), ["slope", "eci"]),
        ["certain and wrong"] = (Spread(i => i % 3 / 2).Concat([(0, 1), (1, 0)]), []),
    };

    /// <summary>
    /// The odd cases are all of one site, month and subgroup. The three ordinary sites, if wanted, come the month before.
    /// </summary>
    public static string File(string kind, bool withOrdinarySites)
    {
        var ordinary = Enumerable
            .Range(0, withOrdinarySites ? 3 : 0)
            .SelectMany(site =>
                Spread(i => i % (3 + site) == 1 ? 1 : 0).Select(row => Invariant($"s{site},2024-01-15,a,{row.Score},{row.Outcome}"))
            );
        var odd = Kinds[kind].Cases.Select(row => Invariant($"odd,2024-02-15,b,{row.Score},{row.Outcome}"));
        return "id,site,time,group,score,outcome\n" + string.Concat(ordinary.Concat(odd).Select((row, i) => $"c{i},{row}\n"));
    }

    /// <summary>Asserts that exactly the expected figures are null, each with a reason.</summary>
    public static void AssertFigures(JsonElement figures, string[] undefined)
    {
        Assert.Equal(undefined, Figures.Where(name => figures.GetProperty(name).ValueKind == JsonValueKind.Null));
        Assert.All(undefined, name => Assert.NotEmpty(figures.GetProperty("undefined").GetProperty(name).GetString()));
        Assert.DoesNotMatch("NaN|Infinity", figures.GetRawText());
    }

    /// <summary>Asserts that the odd cases have spoilt nothing in the figures over all sites.</summary>
    public static void AssertPooled(JsonElement figures)
    {
        AssertFigures(figures, []);
        Assert.InRange(figures.GetProperty("pooledOeRatio").GetProperty("value").GetDouble(), 0.2, 5);
    }

    private static IEnumerable<(double Score, int Outcome)> Spread(Func<int, int> outcome) =>
        Enumerable.Range(0, 40).Select(i => ((i + 5) / 100.0, outcome(i)));
}
