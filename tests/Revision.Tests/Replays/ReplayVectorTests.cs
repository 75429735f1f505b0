using static RevisionGrid.Revision.Tests.ReferenceVectors;

namespace RevisionGrid.Revision.Tests;

public sealed class ReplayVectorTests
{
    private static readonly string[] Files = ["revision.json", "network.json", "long-run.json", "hierarchical.json"];

    public static IEnumerable<TheoryDataRow<string, string>> Cases =>
        Files.SelectMany(file =>
            Read(file)
                .GetProperty("cases")
                .EnumerateArray()
                .Select(c => new TheoryDataRow<string, string>(file, c.GetProperty("name").GetString()))
        );

    [Theory, MemberData(nameof(Cases))]
    public void ReplayMatchesTheReference(string file, string name)
    {
        var vectors = Read(file);
        var expected = vectors.GetProperty("cases").EnumerateArray().Single(c => c.GetProperty("name").GetString() == name);
        var spec = SpecJson.Parse(expected.GetProperty("spec").GetRawText());
        var cases = vectors.TryGetProperty("repeat", out var repeat)
            ? Table(spec, Read("revision.json").GetProperty("rows"), withTimes: false, repeat.GetInt32())
            : Table(spec, vectors.GetProperty("rows"));
        if (expected.GetProperty("usesBaseline").GetBoolean())
        {
            spec = RevisionModel.FitPrior(spec, Table(spec, vectors.GetProperty("baseline")));
        }

        var result = Replay.Run(new RevisionModel(spec), cases);

        var revised = expected.GetProperty("revised").Numbers();
        AssertClose(revised, result.Revised[^revised.Length..]);
        AssertClose(expected.GetProperty("lastInterval").Numbers(), [result.Lower[^1], result.Upper[^1]]);
        Assert.Equal(expected.Number("learned"), result.Learned);
        Assert.Equal(expected.GetProperty("finalMean").GetPropertyCount(), cases.SiteNames.Count);
        foreach (var (site, learner) in cases.SiteNames.Zip(result.Learners))
        {
            AssertClose(expected.GetProperty("finalMean").GetProperty(site).Numbers(), learner.Coefficients().Select(c => c.Mean));
        }
    }
}
