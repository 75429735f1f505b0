using Dapper;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Figures;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Compatibility;

public sealed class StoredSummaryTests
{
    [Fact]
    public async Task AReleasedSummaryIsReadAsItIsAndCanGainAField()
    {
        await using var silo = await StoredFormatTests.Unpack("0.1.0.zip");
        await using var connection = new SqliteConnection($"Data Source={Directory.GetFiles(silo.Folder, "*.db").Single()};Pooling=false");
        var (spec, released) = await connection.QueryFirstAsync<(string, byte[])>(
            """
            select spec, summary from summaries join sites s on s.id = site join models m on m.id = s.model
            where model_key = @model order by length(summary) desc
            """,
            new { model = Names.Fold("sepsis") }
        );
        var model = new RevisionModel(SpecJson.Parse(spec));
        var (summary, merged, field) = (new MonthSummary(model), new MonthSummary(model), new SummaryWriter());
        const int NextTag = StoredSummary.AddedFields + 1;

        summary.MergeBytes(released);
        merged.Merge(summary);
        field.Field(NextTag, [7, 8]);
        byte[] later = [.. released, .. field.Written];

        Assert.True(summary.Totals.Measured > 0 && summary.Subgroups.Any());
        Assert.Equal(released, merged.ToBytes()[..released.Length]);
        Assert.True(new StoredSummary(released, feed: null).IsOutdated);
        Assert.False(new StoredSummary(merged.ToBytes(), feed: null).IsOutdated);
        var (fromBytes, fromBins) = (SummaryDigest.Of(released, model.Spec.Thresholds), SummaryDigest.Of(summary));
        Assert.All(Enum.GetValues<Series>(), series =>
        {
            Assert.Equivalent(fromBytes[series], fromBins[series], strict: true);
            Assert.Equal(fromBytes[series].SlopeTest(), fromBins[series].SlopeTest());
        });

        // As the next version would read each.
        Assert.Empty(new StoredSummary(released, feed: null, NextTag).Field(NextTag).ToArray());
        Assert.Equal([7, 8], new StoredSummary(later, feed: null, NextTag).Field(NextTag).ToArray());
        Assert.Equal(Groups(released, NextTag), Groups(later, NextTag));

        // This one refuses what it does not know.
        Assert.Contains($"field {NextTag}", Assert.Throws<InvalidDataException>(() => summary.MergeBytes(later, subgroups: false)).Message);
        Assert.Contains("format 2", Assert.Throws<InvalidDataException>(() => SummaryDigest.Of([4, .. released[1..]], [])).Message);
    }

    [Theory]
    [InlineData("0.1.0.zip")]
    [InlineData("0.1.0-postgres.zip")]
    public async Task TheFirstPageAfterAnUpgradeHasWhatReleasedSummariesLack(string archive)
    {
        await using var silo = await StoredFormatTests.Unpack(archive);
        await silo.Start();
        var viewer = new Caller
        {
            Tenant = TestSilo.Tenant,
            Id = "viewer",
            Name = "Viewer",
            Role = Role.Viewer,
        };

        var report = await silo.Services.GetRequiredService<IFigures>().Report(viewer, new("sepsis"));

        Assert.Equal(160, report.Overview.All.Replayed);
        Assert.Contains(report.Subgroups, row => row is { Variable: "age", Level: "60 to under 75", Series.Original.Cases: > 10 });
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
