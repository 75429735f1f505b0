using System.Net;

namespace RevisionGrid.Silo.Tests.Api;

public class EpisodeMistakeTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Plain = "{}";
    private const string Hourly = """{"episodes": {"horizonHours": 6}, "outcomeWindowDays": 1, "assumeNoEvent": true}""";

    [Theory]
    [InlineData(Plain, "predictions", """ "id": "b", "score": 0.1, "episode": 7 """, HttpStatusCode.BadRequest, "episode")]
    [InlineData(Hourly, "predictions", """ "id": "b", "score": 0.1 """, HttpStatusCode.BadRequest, "episode")]
    [InlineData(Hourly, "predictions", """ "id": "a", "score": 0.1, "episode": "other" """, HttpStatusCode.Conflict, "episode")]
    [InlineData(Hourly, "outcomes", """ "episode": "stay", "outcome": 1 """, HttpStatusCode.BadRequest, "id")]
    [InlineData(Hourly, "outcomes", """ "outcome": 1 """, HttpStatusCode.BadRequest, "id")]
    public async Task AMistakeIsNamed(string spec, string route, string fields, HttpStatusCode status, string field) =>
        (await silo.Admin.Post($"{await WithOneScore(spec)}/{route}", $$"""{"site": "north", {{fields}}}""")).AssertRefused(status, field);

    [Fact]
    public async Task AnIdThatIsScoredAgainLeadsToEpisodes()
    {
        var repeated = await silo.Admin.Post($"{await WithOneScore(Plain)}/predictions", """{"site": "north", "id": "a", "score": 0.2}""");

        repeated.AssertRefused(HttpStatusCode.Conflict, "score");
        Assert.Contains("episodes", repeated.Text);
    }

    [Fact]
    public async Task AModelWithoutEpisodesHasNoWardFigures() =>
        (await silo.Admin.Get($"{await WithOneScore(Plain)}/ward")).AssertRefused(HttpStatusCode.BadRequest, "model");

    private async Task<string> WithOneScore(string spec)
    {
        var model = await silo.Model(spec);
        var request = new PredictionRequest
        {
            Site = "north",
            Id = "a",
            Score = 0.1,
            Episode = spec == Plain ? null : "stay",
        };
        await silo.Admin.Post<Prediction>($"{model}/predictions", request);
        return model;
    }
}
