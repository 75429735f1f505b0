namespace RevisionGrid.Silo.Tests.Grains;

public class SharingTests
{
    [Fact]
    public async Task SitesLearnFromEachOtherOnlyWhereTheSpecSaysSo()
    {
        await using var silo = new TestSilo { RoundInterval = TimeSpan.FromMilliseconds(100) };
        await silo.InitializeAsync();
        var (shared, alone, probes) = (await silo.Model(), await silo.Model("""{"shareAcrossSites": false}"""), 0);
        async Task<double> Risk(string model, string site) =>
            (
                await silo.Admin.Post<Prediction>(
                    $"{model}/predictions",
                    new
                    {
                        site,
                        id = $"p{++probes}",
                        score = 0.2,
                    }
                )
            ).Risk;
        foreach (var model in new[] { alone, shared })
        {
            Assert.Equal(0.2, await Risk(model, "idle"), 1e-9);
            await silo.Admin.Feed(
                model,
                Enumerable.Range(1, 3).SelectMany(site => SimulatedCases.Make(site, 300, shift: 1.2, site: $"s{site}"))
            );
        }

        await Eventually.Get(() => Risk(shared, "idle"), risk => risk > 0.29);
        Assert.Equal(0.2, await Risk(alone, "idle"), 1e-9);
        await silo.Restart();

        Assert.InRange(await Risk(shared, "new"), 0.29, 0.45);
        Assert.Equal(0.2, await Risk(alone, "new"), 1e-9);
        await silo.Admin.AssertVerifies(shared);
        await silo.Admin.AssertVerifies(alone);
    }
}
