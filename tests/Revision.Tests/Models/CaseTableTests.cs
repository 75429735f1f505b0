using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class CaseTableTests
{
    [Fact]
    public void SitesAreTheSameWhateverTheirCaseOrSpacing()
    {
        var table = new CaseTable(0);
        foreach (var site in (string[])[" Hôpital Nord", null, "HÔPITAL NORD ", " ", "East"])
        {
            table.Add(site, null, 0.5, [], null, false);
        }

        Assert.Equal(["Hôpital Nord", "all", "East"], table.SiteNames);
        Assert.Equal([0, 1, 0, 1, 2], Enumerable.Range(0, 5).Select(table.Site));
    }

    [Fact]
    public void KeepsEveryRowsInputs()
    {
        var table = new CaseTable(2);
        for (var row = 0; row < 3000; row++)
        {
            table.Add(null, null, 0.5, [row, -row], null, false);
        }

        Assert.All(Enumerable.Range(0, 3000), row => Assert.Equal([row, -row], table.Inputs(row).ToArray()));
    }

    [Fact]
    public void ARefusedRowChangesNothing()
    {
        var table = new CaseTable(0);
        for (var site = 0; site < Limits.Sites; site++)
        {
            table.Add($"site {site}", Start, 0.5, [], true, false);
        }

        AssertRefused("time", "missing for others", () => table.Add("site 1", null, 0.5, [], true, false));
        AssertRefused("site", "100 characters", () => table.Add(new string('x', 101), Start, 0.5, [], true, false));
        AssertRefused("site", "20,000", () => table.Add("one more", Start, 0.5, [], true, false));
        Assert.Equal((Limits.Sites, Limits.Sites), (table.Count, table.SiteNames.Count));
    }
}
