using System.Globalization;
using Parquet;
using Parquet.Schema;
using RevisionGrid.CaseFiles;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

public sealed class ParquetTests
{
    private static readonly string[] OtherWriters = ["arrow-snappy", "arrow-int96", "arrow-second-pages", "arrow-deltas", "duckdb"];
    private static readonly DateTime Noon = new(2024, 7, 10, 12, 0, 0, DateTimeKind.Utc);

    public static TheoryData<string> OtherWritersFiles => [.. OtherWriters];

    [Theory]
    [MemberData(nameof(OtherWritersFiles))]
    public void OtherWritersGiveTheCasesOfTheCleanFile(string name)
    {
        var history = Read(Inputs.Bytes($"{name}.parquet"), spec: Spec);

        Assert.Equal(Inputs.GoodCases, history.Rows());
        Assert.Empty(history.Warnings);
    }

    [Theory]
    [InlineData("arrow-snappy")]
    [InlineData("arrow-second-pages")]
    [InlineData("arrow-deltas")]
    public void NullsKeepTheirRows(string name)
    {
        var spec = SpecJson.Parse("""{"variables": [{"name": "sparse", "center": 0, "scale": 20}]}""");
        var expected = Enumerable.Range(0, 60).Select(i => i % 3 == 0 ? FormattableString.Invariant($"sparse={i - 30}") : "");

        Assert.Equal(expected, Read(Inputs.Bytes($"{name}.parquet"), spec: spec).Rows().Select(row => row.Values));
    }

    [Theory]
    [InlineData(CompressionMethod.None)]
    [InlineData(CompressionMethod.Snappy)]
    [InlineData(CompressionMethod.Gzip)]
    [InlineData(CompressionMethod.Brotli)]
    [InlineData(CompressionMethod.Zstd)]
    [InlineData(CompressionMethod.LZ4)]
    [InlineData(CompressionMethod.Lz4Raw)]
    public async Task ReadsEveryCompressionAcrossRowGroups(CompressionMethod compression)
    {
        var content = await Write(compression, groups: 3, Numbers("score", 0.1f, 0.7f), Optional<bool>("outcome", true, null));

        (double, bool?)[] group = [(0.1, true), (0.7, null)];
        Assert.Equal([.. group, .. group, .. group], Read(content).Rows().Select(row => (row.Score, row.Outcome)));
    }

    [Theory]
    [InlineData(DateTimeFormat.Timestamp, true, DateTimeTimeUnit.Millis, "2024-07-10 12:00")]
    [InlineData(DateTimeFormat.Timestamp, true, DateTimeTimeUnit.Micros, "2024-07-10 12:00")]
    [InlineData(DateTimeFormat.Timestamp, true, DateTimeTimeUnit.Nanos, "2024-07-10 12:00")]
    [InlineData(DateTimeFormat.Timestamp, false, DateTimeTimeUnit.Micros, "2024-07-10 10:00")]
    [InlineData(DateTimeFormat.DateAndTime, true, null, "2024-07-10 12:00")]
    [InlineData(DateTimeFormat.Impala, true, null, "2024-07-10 10:00")]
    [InlineData(DateTimeFormat.Date, true, null, "2024-07-09 22:00")]
    public async Task TheZoneAppliesOnlyToTimesThatHaveNone(DateTimeFormat format, bool isUtc, DateTimeTimeUnit? unit, string utc)
    {
        var field = new DateTimeDataField("time", format, isUtc, unit);
        var time = new Column(field, group => group.WriteAsync<DateTime>(field, new[] { Noon }));
        var content = await Write(time, Numbers("score", 0.25m), Numbers("outcome", 1L));

        var row = Assert.Single(Read(content, new FileChoices { TimeZone = "Europe/Paris" }).Rows());

        Assert.Equal((DateTime.Parse(utc, CultureInfo.InvariantCulture), 0.25), (row.Time, row.Score));
    }

    [Fact]
    public async Task LongIdsKeepEveryDigit()
    {
        var content = await Write(
            Numbers("id", ulong.MaxValue, 9_007_199_254_740_993UL),
            Numbers("score", 0.1, 0.2),
            Numbers("outcome", 0, 1)
        );

        Assert.Equal(["18446744073709551615", "9007199254740993"], Read(content).Rows().Select(row => row.Id));
    }

    [Fact]
    public void ANestedColumnStopsTheReadOnlyIfItIsUsed() =>
        Refused(() => Read(Inputs.Bytes("arrow-snappy.parquet"), Sample.Column("site", "history")), "column 'history'", "lists or records");

    [Fact]
    public void ATextFileMayStartWithParquetsSignature() => Assert.Single(Read("PAR1,score,outcome\na,0.1,0").Rows());

    [Fact]
    public async Task ASmallFileThatExpandsHugelyIsRefusedByName()
    {
        var site = new string('x', 100);
        var content = await Write(Texts("site", site, 20_000), Texts("score", "0.1", 20_000), Texts("outcome", "0", 20_000));

        Assert.InRange(content.Length, 1, 10_000);
        Assert.Equal(20_000, Read(content).Cases.Count);
        Refused(() => Read(content, limits: new FileLimits { Bytes = 1 << 20 }), "1 MB a file");
        Refused(() => Read(content, limits: new FileLimits { Rows = 19_999 }), "19,999 rows");
        Refused(() => Read(content, limits: new FileLimits { RowCharacters = 99 }), "99 characters a row");
    }

    [Fact]
    public async Task OnlyThePagesOfUsedColumnsAreHeld()
    {
        var limits = new FileLimits { ParquetPageBytes = 1 << 20 };
        var content = await Write(Texts("note", new string('x', 2 << 20), 1), Numbers("score", 0.1), Numbers("outcome", 0));

        Assert.Single(Read(content, limits: limits).Rows());
        Refused(() => Read(content, Sample.Column("site", "note"), limits: limits), "1 MB of Parquet pages");
    }

    [Fact]
    public void DamageGivesCasesOrARefusalThatNamesTheFile()
    {
        var random = new Random(4);
        var damaged = 0;
        for (var i = 0; i < 600; i++)
        {
            var content = Inputs.Bytes($"{OtherWriters[i % OtherWriters.Length]}.parquet");
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                content[random.Next(4, content.Length)] = (byte)random.Next(256);
            }

            if (Record.Exception(() => Read(content, spec: Spec)) is { } error)
            {
                Assert.StartsWith("cases", Assert.IsType<RevisionGridException>(error).Message, StringComparison.Ordinal);
                damaged++;
            }
        }

        Assert.InRange(damaged, 100, 590);
        Refused(() => Read(Inputs.Bytes("duckdb.parquet")[..^20]), "Parquet file is damaged or cut short");
    }

    private static Column Numbers<T>(string name, params T[] values)
        where T : struct
    {
        var field = new DataField<T>(name);
        return new Column(field, group => group.WriteAsync<T>(field, values));
    }

    private static Column Optional<T>(string name, params T?[] values)
        where T : struct
    {
        var field = new DataField<T?>(name);
        return new Column(field, group => group.WriteAsync<T>(field, values));
    }

    private static Column Texts(string name, string text, int count)
    {
        var field = new DataField<string>(name);
        return new Column(field, group => group.WriteAsync(field, Enumerable.Repeat(text, count).ToArray()));
    }

    private static Task<byte[]> Write(params Column[] columns) => Write(CompressionMethod.Zstd, groups: 1, columns);

    private static async Task<byte[]> Write(CompressionMethod compression, int groups, params Column[] columns)
    {
        using var stream = new MemoryStream();
        var schema = new ParquetSchema(columns.Select(column => column.Field));
        await using (var writer = await ParquetWriter.CreateAsync(schema, stream, new ParquetOptions { CompressionMethod = compression }))
        {
            for (var i = 0; i < groups; i++)
            {
                using var group = writer.CreateRowGroup();
                foreach (var column in columns)
                {
                    await column.Write(group);
                }
            }
        }

        return stream.ToArray();
    }

    private sealed record Column(DataField Field, Func<ParquetRowGroupWriter, Task> Write);
}
