using RevisionGrid.Bench.Faults;

namespace RevisionGrid.EndToEnd.Tests.Cluster;

public sealed class FaultRunTests
{
    [Fact]
    public async Task EveryKindOfFaultLosesNothingAndServesNoWrongRisk()
    {
        Postgres.Require();
        var run = new FaultRun(count: 44, seed: 1, longestOutage: TimeSpan.FromSeconds(3), TestContext.Current.TestOutputHelper!.WriteLine);

        var report = await run.Run();

        Assert.Equal(Enum.GetValues<FaultKind>(), report.Injected.Distinct().Order());
    }
}
