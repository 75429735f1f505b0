using System.Text.Json;
using RevisionGrid.Silo.Cli;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class BoundsCommandTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    // Every score is one half and half the outcomes are events, so the locked loss is ln 2 and R² is 1.
    private string Baseline => Write("baseline.csv", "score,outcome\n" + string.Concat(Enumerable.Repeat("0.5,0\n0.5,1\n", 50)));

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task AutoNeedsNoBaselineAndSaysWhatItsBoundPromises()
    {
        var (exit, output, _) = await Bounds("--cases", "1000");

        Assert.Equal(0, exit);
        Assert.Matches(@"1,000 +9\.21 +0\.00921", output);
        Assert.Contains("not of any patient or subgroup", output.ReplaceLineEndings(" "));
    }

    [Fact]
    public async Task AGivenPriorIsKeptAndTheBaselineGivesTheSpread()
    {
        var spec = Write("spec.json", """{"method": "blr", "prior": {"mean": [0, 1], "covariance": [[0.3, 0], [0, 0.1]]}}""");

        var answer = JsonSerializer.Deserialize<JsonElement>(
            (await Bounds("--spec", spec, "--baseline", Baseline, "--cases", "2000", "--json")).Output
        );

        Assert.Equal(Math.Log(2), answer.GetProperty("lockedLogLoss").GetDouble(), 1e-12);
        Assert.Equal(Math.Log(1 + (0.25 * 0.2 * 2000)), answer.GetProperty("bounds")[0].GetProperty("total").GetDouble(), 1e-12);
    }

    [Fact]
    public async Task ABudgetSetsTheHorizonAndIsMet()
    {
        var spec = Write("spec.json", """{"method": "marblr", "regretBudget": {"fraction": 0.002, "cases": 500}}""");

        Assert.Matches(@"500 +0\.69 +0\.00139 +0\.200%", (await Bounds("--spec", spec, "--baseline", Baseline)).Output);
    }

    [Theory]
    [InlineData("--method", "marblr", "--baseline")]
    [InlineData("--cases", "0", "--cases must be a whole number")]
    [InlineData("--cases", "10,000", "--cases must be a whole number")]
    public async Task RefusesWhatItCannotAnswer(string option, string value, string words)
    {
        var (exit, output, error) = await Bounds(option, value);

        Assert.Equal((2, ""), (exit, output));
        Assert.Contains(words, error);
    }

    private static async Task<(int Exit, string Output, string Error)> Bounds(params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        return (await CommandLine.Run(["bounds", .. args], output, error), output.ToString(), error.ToString());
    }

    private string Write(string name, string text)
    {
        var path = Path.Combine(folder.FullName, name);
        File.WriteAllText(path, text);
        return path;
    }
}
