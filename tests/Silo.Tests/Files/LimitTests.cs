using RevisionGrid.CaseFiles;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

public sealed class LimitTests
{
    private const int Megabyte = 1 << 20;

    [Fact]
    public async Task RefusesAFileOfOver4GBWithoutReadingIt()
    {
        var path = Path.GetTempFileName();
        await using var sparse = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0, FileOptions.DeleteOnClose);
        sparse.SetLength(Limits.FileBytes + 1);

        Assert.Contains(
            "limit of 4 GB",
            (await Assert.ThrowsAsync<RevisionGridException>(() => InputFile.Open(path))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void RefusesAPipePastTheLimit() => TooLarge(new byte[Megabyte + 1], new FileLimits { Bytes = Megabyte }, "1 MB a file");

    [Fact]
    public void RefusesGzipThatExpandsPastTheLimit() =>
        TooLarge(
            Repeated($"0.1,0,{new string('x', 1000)}\n", 64),
            new FileLimits { Bytes = 32L * Megabyte },
            "32 MB a file, packed or unpacked"
        );

    [Fact]
    public void RefusesEndlessRows() => TooLarge(Repeated("0.1,0,\n", 1000), null, "20,000,000 rows");

    [Fact]
    public void RefusesAGiantLine() => TooLarge(Repeated("x", 1000), null, "row 2: past the limit of 1,000,000 characters a row");

    [Fact]
    public void TheRowLimitCountsRowsNotLines()
    {
        var limits = new FileLimits { Rows = 100 };
        static byte[] Rows(int count) => Bytes("score,outcome\n" + string.Concat(Enumerable.Repeat("0.1,0\n\n", count)));

        Assert.Equal(100, Read(Rows(100), limits: limits).Cases.Count);
        TooLarge(Rows(101), limits, "100 rows");
    }

    [Fact]
    public void RefusesAQuoteThatRunsOnForMegabytes() =>
        Refused(
            () => Read([.. Gzip(Bytes("score,outcome,note\n0.1,0,\"")), .. Repeated($"{new string('x', 1000)}\n", 40)]),
            "row 2",
            "not closed"
        );

    [Fact]
    public void RefusesTooManyColumnsAndSites()
    {
        TooLarge(Bytes("score,outcome" + new string(',', FileLimits.Columns)), null, "16,384 columns");
        Refused(
            () => Read("site,score,outcome\n" + string.Concat(Enumerable.Range(0, Limits.Sites + 1).Select(i => $"{i},0.1,0\n"))),
            "row 20002",
            "20,000 sites"
        );
    }

    [Fact]
    public void RefusesJsonKeysThatAddUpPastARow() =>
        Refused(
            () => Read(string.Concat(Enumerable.Range(0, 3).Select(i => $"{{\"{i}{new string('x', 400_000)}\": 1}}\n"))),
            "row 3",
            "1,000,000 characters a row"
        );

    [Fact]
    public void RefusesLongNames()
    {
        Assert.Single(Read($"id,score,outcome\n{new string('é', 200)},0.1,0").Rows());
        Refused(() => Read($"id,score,outcome\n{new string('x', 201)},0.1,0"), "limit of 200 characters");
        Refused(() => Read($"site,score,outcome\n{new string('x', 101)},0.1,0"), "limit of 100 characters");
    }

    [Theory]
    [InlineData("xl/sharedStrings.xml", "</t>", 64, "16 MB of distinct text")]
    [InlineData("xl/worksheets/sheet1.xml", "</v>", 64, "1,000,000 characters a row")]
    [InlineData("xl/worksheets/sheet1.xml", "</v>", 16, "16 MB a file")]
    public void RefusesAWorkbookThatExpandsPastALimit(string part, string before, int fileMegabytes, string message)
    {
        var parts = Workbook.Parts(("Cases", Workbook.CleanRows));
        parts[part] = parts[part].Insert(parts[part].IndexOf(before, StringComparison.Ordinal), new string('1', 20 * Megabyte));

        TooLarge(
            Workbook.Zip(parts),
            new FileLimits { Bytes = (long)fileMegabytes * Megabyte, WorkbookTextBytes = 16 * Megabyte },
            message
        );
    }

    [Fact]
    public void RefusesAWorkbookThatClaimsBillionsOfRows()
    {
        var parts = Workbook.Parts(("Cases", Workbook.CleanRows));
        parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].Replace("<row r=\"4\"", "<row r=\"2000000000\"");

        TooLarge(Workbook.Zip(parts), null, "1,048,576 rows a sheet");
    }

    [Fact]
    public void BatchesKeepWithinBothLimitsOfARequest()
    {
        var wide = Enumerable.Range(0, 60).ToDictionary(i => $"{i}{new string('é', 90)}", _ => (CaseValue)new string('<', 200));
        var requests = Enumerable
            .Range(0, 10_400)
            .Select(i => new PredictionRequest
            {
                Site = "a",
                Id = $"{i}",
                Score = 0.1,
                Values = i < 200 ? wide : null,
            });

        var batches = RequestBatches.Of(requests, request => RequestBatches.Size(request.Site, request.Id, request.Values)).ToList();

        Assert.Equal(requests.Select(request => request.Id), batches.SelectMany(batch => batch).Select(request => request.Id));
        Assert.Equal(Limits.BatchItems, batches.Max(batch => batch.Count));
        Assert.InRange(batches.Max(batch => Silo.Cli.ModelClient.Body(batch).Length), Limits.RequestBytes / 2, Limits.RequestBytes);
    }

    /// <summary>Gzip members may follow one another, so a huge file is made by packing one megabyte once.</summary>
    private static byte[] Repeated(string text, int megabytes)
    {
        var member = Gzip(Bytes(string.Concat(Enumerable.Repeat(text, Megabyte / text.Length))));
        return [.. Gzip(Bytes("score,outcome,note\n")), .. Enumerable.Repeat(member, megabytes).SelectMany(bytes => bytes)];
    }

    private static void TooLarge(byte[] content, FileLimits limits, string message)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal(ErrorKind.TooLarge, Refused(() => Read(content, limits: limits), message).Kind);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 * Megabyte);
    }
}
