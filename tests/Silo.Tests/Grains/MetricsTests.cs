using System.Net;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Grains;

public class MetricsTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Variables = """ "variables": [{"name": "sex", "levels": ["f", "m", "rare"], "use": "monitor"}] """;
    private static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly List<SimulatedCase> cases =
    [
        .. SimulatedCases
            .Make(1, 1200, shift: 0.5)
            .Select(
                (item, i) =>
                    item with
                    {
                        Site = i % 3 == 0 ? "north" : "south",
                        Time = Start.AddHours(2 * i),
                        Values = new Dictionary<string, CaseValue>
                        {
                            ["sex"] =
                                i < 5 ? "rare"
                                : i % 2 == 0 ? "f"
                                : "m",
                        },
                    }
            ),
    ];

    [Theory]
    [InlineData("", 0, 2400, null, null)]
    [InlineData("site=North", 0, 2400, "north", null)]
    [InlineData("subgroup=sex%3DF", 0, 2400, null, "f")]
    [InlineData("from=2026-02&to=2026-02", 31 * 24, 59 * 24, null, null)]
    [InlineData("from=2026-01-10&to=2026-03-05&subgroup=sex=m", 9 * 24, 64 * 24, null, "m")]
    [InlineData("from=2026-02-03T01:00%2B01:00&to=2026-02-20T06:00:00Z", 33 * 24, (50 * 24) + 6, null, null)]
    public async Task FiltersGiveTheFiguresOfExactlyThoseCases(string query, int fromHour, int toHour, string? site, string? sex)
    {
        var model = await silo.Model($$"""{ {{Variables}} }""");
        var answers = await silo.Admin.Feed(model, cases, batch: 200);
        await silo.Admin.Put(model, $$"""{ {{Variables}}, "thresholds": [0.2137] }""");
        var chosen = cases
            .Zip(answers)
            .Where(pair =>
                pair.First.Time >= Start.AddHours(fromHour)
                && pair.First.Time < Start.AddHours(toHour)
                && (site ?? pair.First.Site) == pair.First.Site
                && (sex is null || pair.First.Values!["sex"] == sex)
            )
            .ToList();
        var exact = Metrics.Of([.. chosen.Select(pair => pair.Second.Risk)], [.. chosen.Select(pair => pair.First.Outcome == 1)], [0.2137]);

        var served = (await silo.Admin.Get<ModelMetrics>($"{model}/metrics?{query}")).Served;

        Assert.Equal((exact.Cases, exact.Events, exact.Thresholds[0]), (served.Cases, served.Events, served.Thresholds[0]));
        Assert.Equal(exact.LogLoss!.Value, served.LogLoss!.Value, 1e-9);
        Assert.Equal(exact.OeRatio!.Value, served.OeRatio!.Value, 1e-9);
        Assert.Equal(exact.Auc!.Value, served.Auc!.Value, 0.005);
        Assert.Equal(exact.Slope!.Value, served.Slope!.Value, 0.005);
        Assert.Equal(site is null, served.PooledOeRatio is not null);
    }

    [Fact]
    public async Task SmallCellsAreSuppressedAndBadFiltersRefused()
    {
        var (model, viewer) = (await silo.Model($$"""{ {{Variables}} }"""), await silo.Client(Role.Viewer));
        await silo.Admin.Feed(model, cases.Take(100));

        foreach (var small in new[] { "subgroup=sex=rare", "from=2026-01-01T00:00Z&to=2026-01-01T01:00Z" })
        {
            var served = (await viewer.Get<ModelMetrics>($"{model}/metrics?{small}")).Served;
            Assert.True(
                served is { Events: 0, LogLoss: null } && served.Undefined["logLoss"].StartsWith("Suppressed", StringComparison.Ordinal)
            );
        }

        (await viewer.Get($"{model}/metrics?subgroup=sex=x")).AssertRefused(HttpStatusCode.BadRequest, "subgroup");
        (await viewer.Get($"{model}/metrics?from=03/04/2026")).AssertRefused(HttpStatusCode.BadRequest, "from");
        (await viewer.Get($"{model}/metrics?from=2026-03&to=2026-01")).AssertRefused(HttpStatusCode.BadRequest, "from");
        (await viewer.Get($"{model}/metrics?hospital=north")).AssertRefused(HttpStatusCode.BadRequest, "hospital");
        (await viewer.Get($"{model}/metrics?site=west")).AssertRefused(HttpStatusCode.NotFound, "site");
    }
}
