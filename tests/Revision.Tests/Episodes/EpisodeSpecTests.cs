using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class EpisodeSpecTests
{
    [Theory]
    [InlineData("{'episodes': {}}", null)]
    [InlineData("{'episodes': {'horizonHours': 6}, 'outcomeWindowDays': 0.25}", 6.0)]
    [InlineData("{'episodes': {'horizonHours': 1}, 'outcomeWindowDays': 0.041666}", 1.0)]
    public void SurvivesBeingWritten(string json, double? hours) =>
        Assert.Equal(new EpisodeSpec { HorizonHours = hours }, SpecJson.Parse(SpecJson.Write(Parse(json))).Episodes);

    [Fact]
    public void ASpecWithoutThemIsAsItWas()
    {
        Assert.DoesNotContain("episode", SpecJson.Write(Parse("{'episodes': null}")));
        Assert.Equal(["episode"], Parse("{'challengers': ['episode']}").Challengers);
    }

    [Theory]
    [InlineData("{'episodes': true}", "episodes", "JSON object")]
    [InlineData("{'episodes': {'horizon': 6}}", "episodes.horizon", "horizonHours")]
    [InlineData("{'episodes': {'horizonHours': 0}}", "episodes.horizonHours", "between")]
    [InlineData("{'episodes': {'horizonHours': 6}}", "outcomeWindowDays", "at least 0.25")]
    [InlineData("{'episodes': {'horizonHours': 48}, 'outcomeWindowDays': 1.9}", "outcomeWindowDays", "shorter than the horizon")]
    [InlineData("{'episodes': {}, 'challengers': ['Episode']}", "challengers[0]", "reserved")]
    public void RefusesWhatCannotWork(string json, string field, string words) => AssertRefused(field, words, () => Parse(json));

    private static ModelSpec Parse(string json) => SpecJson.Parse(json.Replace('\'', '"'));
}
