using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Bench.Networks;
using RevisionGrid.Figures;
using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>Live sites that share in rounds, on simulated networks.</summary>
public class NetworkTests
{
    [Fact]
    public async Task AHundredLiveSitesFollowACommonBreakAboutAsWellAsTheirReplayAndRaiseOneAlert()
    {
        await using var silo = new TestSilo();
        await silo.InitializeAsync();
        var model = await silo.Model($$"""{"method": "hierarchical", "outcomeWindowDays": {{Network.WindowDays}}}""");
        var (key, grains) = (
            GrainKey.Of(TestSilo.Tenant).WithModel(model.Split('/')[1]),
            silo.Services.GetRequiredService<IGrainFactory>()
        );
        var (broken, lag) = (Network.Start.AddDays(Network.Days / 2.0), silo.Clock.GetUtcNow().UtcDateTime - Network.Start);
        var cases = Network
            .Simulate(Network.Break, sites: 100, seed: 101)
            .Where(one => one.Time > broken.AddDays(-180) && one.Time < broken.AddDays(150))
            .Select(one => one with { Time = one.Time + lag })
            .ToArray();

        List<Prediction> answers = [];
        foreach (var days in cases.Index().Chunk(250))
        {
            silo.Clock.SetUtcNow(days[^1].Item.Time);
            var sent = Array.ConvertAll(days, one => Simulated(one.Item, one.Index));
            answers.AddRange(await silo.Admin.Feed(model, sent, batch: days.Length));
            await grains.RoundNow(key, Enumerable.Range(0, 100).Select(site => $"s{site}"));
        }

        double Loss(IEnumerable<double> risks) => Network.AvoidableLoss(cases, risks);
        double Replayed(RevisionMethod method) => Loss(new NetworkReplay(method, cases).Risks.Select(risk => risk.Risk));
        var (live, replayed, auto) = (
            Loss(answers.Select(answer => answer.Risk)),
            Replayed(RevisionMethod.Hierarchical),
            Replayed(RevisionMethod.Auto)
        );
        TestContext.Current.SendDiagnosticMessage($"live {live}, replayed {replayed}, auto {auto}");
        Assert.InRange(live, 0.85 * replayed, Math.Min(1.15 * replayed, 0.85 * auto));

        var open = (await silo.Admin.Get<Page<Alert>>("alerts?open=true")).Items;
        var alert = Assert.Single(open, alert => alert.Kind is AlertKind.NetworkRise or AlertKind.UnderPrediction);
        Assert.Equal((AlertKind.NetworkRise, ""), (alert.Kind, alert.Site));
        Assert.InRange((alert.LikelyStart.UtcDateTime - (broken + lag)).TotalDays, -28, 28);
        var caller = new Caller
        {
            Tenant = TestSilo.Tenant,
            Id = "t",
            Name = "t",
            Role = Role.Viewer,
        };
        var figures = silo.Services.GetRequiredService<IFigures>();
        Assert.Contains("events across the network are 1.", alert.Message);
        Assert.InRange((await figures.Tide(caller, key.Model!)).Weeks[^1].Ratio.Value, 1.1, 2);
        Assert.Empty((await figures.Tide(caller with { Site = "s1" }, key.Model!)).Weeks);

        var steps = (await silo.Admin.Get<CaseDetails>($"{model}/sites/{answers[^1].Site}/cases/{answers[^1].Id}")).Contributions;
        Assert.Equal(["intercept", "slope", "bend", "uncertainty"], steps.Select(step => step.Name));
        Assert.Equal(LogOdds.Of(answers[^1].Risk) - LogOdds.Of(answers[^1].Original), steps.Sum(step => step.LogOdds), 1e-6);
        await silo.Admin.AssertVerifies(model);
    }

    [Theory]
    [InlineData("auto", 0)]
    [InlineData("auto", 10)]
    [InlineData("hierarchical", 0)]
    [InlineData("hierarchical", 6)]
    public async Task AdoptionsAreUnderATenthOfTheJournalOfASiteThatIsOfferedOneBeforeEveryCase(string method, int variables)
    {
        await using var silo = new TestSilo();
        await silo.InitializeAsync();
        var names = Enumerable.Range(0, variables).Select(i => $"x{i}").ToList();
        var model = await silo.Model(
            Document.Write(
                new
                {
                    method,
                    variables = names.Select(name => new
                    {
                        name,
                        center = 5,
                        scale = 3,
                    }),
                }
            )
        );
        var key = GrainKey.Of(TestSilo.Tenant).WithModel(model.Split('/')[1]);
        var values = names.ToDictionary(name => name, name => (CaseValue)name[1]);

        foreach (var (quiet, busy) in SimulatedCases.Make(1, 150).Zip(SimulatedCases.Make(2, 1500, shift: 0.5, "busy").Chunk(10)))
        {
            silo.Clock.Advance(TimeSpan.FromDays(1));
            await silo.Admin.Feed(model, busy.Append(quiet).Select(item => item with { Values = values }));
            await silo.Services.GetRequiredService<IGrainFactory>().RoundNow(key, ["north", "busy"]);
        }

        var rows = await new SiteJournal(silo.Services.GetRequiredService<Database>(), await silo.SiteId(model), key.WithSite("north"))
            .After(0)
            .ToListAsync();
        var adoptions = rows.SelectMany(row => row.Entries()).Select(item => item.Entry).OfType<Adopted>().ToList();
        var bytes = adoptions.Sum(adopted => 1 + Binary.Encode(adopted, (writer, entry) => entry.WriteFields(writer)).Length);
        Assert.InRange(adoptions.Count(adopted => adopted.HasTotals), 2, 40);
        Assert.InRange(bytes, 1, rows.Sum(row => row.Bytes.Length) / 10);
    }

    private static SimulatedCase Simulated(NetworkCase one, int number) =>
        new($"s{one.Site}", $"c{number}", LogOdds.Sigmoid(one.Logit), one.Outcome ? 1 : 0) { Time = one.Time };
}
