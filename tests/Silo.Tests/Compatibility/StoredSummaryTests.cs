using Dapper;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Compatibility;

public sealed class StoredSummaryTests
{
    [Fact]
    public async Task AReleasedSummaryIsReadAsItIsAndCanGainAField()
    {
        await using var silo = await StoredFormatTests.Unpack("0.1.0.zip");
        await silo.Start();
        var (spec, released) = await silo
            .Services.GetRequiredService<Database>()
            .Read(connection =>
                connection.QueryFirstAsync<(string, byte[])>(
                    """
                    select spec, summary from summaries join sites s on s.id = site join models m on m.id = s.model
                    where model_key = @model order by length(summary) desc
                    """,
                    new { model = Names.Fold("sepsis") }
                )
            );
        var model = new RevisionModel(SpecJson.Parse(spec));
        var (summary, merged, field) = (new MonthSummary(model), new MonthSummary(model), new SummaryWriter());
        const int NextTag = StoredSummary.AddedFields + 1;

        summary.MergeBytes(released);
        merged.Merge(summary);
        field.Field(NextTag, [7, 8]);
        byte[] later = [.. released, .. field.Written];

        Assert.True(summary.Totals.Measured > 0 && summary.Subgroups.Any());
        Assert.Equal(released, merged.ToBytes());
        Assert.Equivalent(SummaryDigest.Of(released), SummaryDigest.Of(summary), strict: true);
        Assert.Equal(SummaryDigest.Of(released).Original.SlopeTest(), SummaryDigest.Of(summary).Original.SlopeTest());

        // As the next version would read each.
        Assert.Empty(new StoredSummary(released, feed: null, NextTag).Field(NextTag).ToArray());
        Assert.Equal([7, 8], new StoredSummary(later, feed: null, NextTag).Field(NextTag).ToArray());
        Assert.Equal(Groups(released, NextTag), Groups(later, NextTag));

        // This one refuses what it does not know.
        Assert.Contains($"field {NextTag}", Assert.Throws<InvalidDataException>(() => summary.MergeBytes(later, subgroups: false)).Message);
        Assert.Contains("format 2", Assert.Throws<InvalidDataException>(() => SummaryDigest.Of([4, .. released[1..]])).Message);
    }

    private static List<(Subgroup, SiteCounts)> Groups(byte[] bytes, int knownFields)
    {
        List<(Subgroup, SiteCounts)> groups = [];
        var stored = new StoredSummary(bytes, feed: null, knownFields);
        while (stored.Next())
        {
            groups.Add((stored.Group, stored.Served.Counts));
        }

        return groups;
    }
}
