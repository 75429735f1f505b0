using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>A flipped bit in anything derived from the journal changes no answer.</summary>
public class DamagedDataTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"thresholds": [0.2], "shareAcrossSites": false}""";

    private static readonly List<SimulatedCase> Cases = SimulatedCases.Make(1, 121, shift: 1);

    private ApiClient Api => silo.Admin;

    public static TheoryData<string, string, string> DerivedValues =>
        new()
        {
            { "grain_state", "payload", "grain_key like '%/{model}/north'" },
            { "cases", "record", "site = {site} and id = 'c1-7'" },
            { "summaries", "summary", "site = {site}" },
            { "summaries", "totals", "site = {site}" },
            { "sites", "status", "id = {site}" },
            { "revisions", "learner", "site = {site} and revision = 2" },
            { "revisions", "document", "site = {site} and revision = 2" },
        };

    [Fact]
    public void EveryFlippedBitOfASnapshotOrCaseRowIsNoticed()
    {
        var (model, key) = (new RevisionModel(new()), new GrainKey("t", "m", "s"));
        var state = new SiteState(new(model.Spec), key);
        var (answer, means) = state.Answer(0.1, []);
        var row = new StoredCase(new("a", 1, default, false, default, false, 0.1, [], answer, means), default).ToRow(state.Designs);

        Assert.NotNull(FiledOutcome.TryRead(row));
        Assert.All(Flips(row.Record), flipped => Assert.Null(FiledOutcome.TryRead(row with { Record = flipped })));
        Assert.All([row with { Id = "b" }, row with { Sequence = 2 }], moved => Assert.Null(FiledOutcome.TryRead(moved)));
        Assert.All(Flips(state.ToSnapshot()), flipped =>
            Assert.Throws<InvalidDataException>(() => SiteState.FromSnapshot(state.Designs, key, flipped))
        );
        Assert.All(Flips(StoredNumbers.Write([1, 2])), flipped => Assert.Null(StoredNumbers.TryRead(flipped)));
    }

    [Fact]
    public async Task WhatIsDamagedIsRebuiltBeforeItIsUsed()
    {
        var twin = await Prepare();
        var damaged = new List<string>();
        foreach (var row in DerivedValues)
        {
            damaged.Add(await Prepare());
        }

        await silo.Restart();
        var expected = await Answers(twin);
        foreach (var (model, row) in damaged.Zip(DerivedValues))
        {
            await Flip(model, row.Data.Item1, row.Data.Item2, row.Data.Item3);
            Assert.False((await Api.Post<Verification>($"{model}/verify")).Ok, $"{row.Data} was not noticed.");
            Assert.Equal(expected, await Answers(model));
            await Api.AssertVerifies(model);
        }
    }

    [Fact]
    public async Task RepairRebuildsWhatIsDerivedAndLosesNothing()
    {
        var (twin, model) = (await Prepare(), await Prepare());
        await silo.Restart();
        foreach (var row in DerivedValues)
        {
            await Flip(model, row.Data.Item1, row.Data.Item2, row.Data.Item3);
        }

        await silo.Execute("delete from cases where site = @site and id = 'c1-9'", new { site = await silo.SiteId(model) });
        Assert.Equal(4, (await Api.Post<Verification>($"{model}/verify")).Problems.Count);

        var result = await Api.Post<RepairResult>($"{model}/repair", new { });

        Assert.Equal((0, 0), (Assert.Single(result.Repaired).LostEntries, result.Remaining.Count));
        await Api.AssertVerifies(model);
        Assert.Equal(await Answers(twin), await Answers(model));
        Assert.Empty((await Api.Post<RepairResult>($"{model}/repair", new { })).Repaired);
    }

    [Fact]
    public async Task ASoundSnapshotOfAnotherHistoryIsNotUsed()
    {
        var (twin, model, other) = (await Prepare(), await Prepare(), await silo.Model(Spec));
        await Api.Feed(other, SimulatedCases.Make(2, 60, shift: -2));
        await silo.Restart();
        await silo.Execute(
            "update grain_state set payload = (select payload from grain_state where grain_key like @other) where grain_key like @own",
            new { other = $"%/{other.Split('/')[1]}/north", own = $"%/{model.Split('/')[1]}/north" }
        );

        Assert.Contains("snapshot", (await Api.Post<Verification>($"{model}/verify")).Problem!.Message);
        Assert.Equal(await Answers(twin), await Answers(model));
        await Api.AssertVerifies(model);
    }

    [Theory]
    [InlineData("models", "totals", "model_key = 'm1'")]
    [InlineData("sites", "pooled_share", "site_key = 'north'")]
    [InlineData("sites", "share", "site_key = 'north'")]
    public async Task DamagedSharesAreNeverAdopted(string table, string column, string where)
    {
        await using var sharing = new TestSilo { RoundInterval = TimeSpan.FromMilliseconds(100) };
        await sharing.InitializeAsync();
        var model = await sharing.Model();
        await sharing.Admin.Feed(model, Cases);
        await Eventually.Get(
            () => sharing.Query<long>("select count(*) from sites where behind = 0 and pooled_share = share"),
            count => count is [1]
        );
        async Task<double> FirstRisk(string site) =>
            (
                await sharing.Admin.Post<Prediction>(
                    $"{model}/predictions",
                    new
                    {
                        site,
                        id = "a",
                        score = 0.1,
                    }
                )
            ).Risk;
        var taught = await FirstRisk("before");

        // The top bit but one of the last number: it would make the share absurd.
        await sharing.Restart();
        await sharing.FlipBit(table, column, where, position: -5);

        Assert.Contains(Math.Round(await FirstRisk("at once"), 9), new[] { Math.Round(taught, 9), 0.1 });
        var sites = 0;
        await Eventually.Get(() => FirstRisk($"later {sites++}"), risk => Math.Abs(risk - taught) < 1e-9);
    }

    private static IEnumerable<byte[]> Flips(byte[] bytes) =>
        Enumerable
            .Range(0, 8 * bytes.Length)
            .Select(bit => bytes.Select((value, i) => i == bit / 8 ? (byte)(value ^ (1 << (bit % 8))) : value).ToArray());

    private async Task<string> Prepare()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases.SkipLast(1));
        return model;
    }

    private async Task Flip(string model, string table, string column, string where) =>
        await silo.FlipBit(
            table,
            column,
            where.Replace("{model}", model.Split('/')[1]).Replace("{site}", $"{await silo.SiteId(model)}"),
            position: 70
        );

    /// <summary>Uses everything that is derived.</summary>
    private async Task<string[]> Answers(string model)
    {
        Reply[] replies =
        [
            await Api.Get($"{model}/verdict"),
            await Api.Get(model),
            await Api.Post($"{model}/predictions", new[] { Cases[7].Prediction, Cases[9].Prediction, Cases[^1].Prediction }),
            await Api.Get($"{model}/sites/north/history"),
            await Api.Post($"{model}/sites/north/preview", new { mode = "frozen", revision = 2 }),
            await Api.Get($"{model}/metrics"),
        ];
        await Api.Get<System.Text.Json.JsonElement>("overview");
        Assert.All(replies, reply => Assert.Equal(System.Net.HttpStatusCode.OK, reply.Status));
        return [.. replies.Select(reply => reply.Text.Replace($"\"{model.Split('/')[1]}\"", "\"\""))];
    }
}
