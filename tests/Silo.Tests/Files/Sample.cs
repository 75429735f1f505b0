using System.IO.Compression;
using System.Text;
using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;

namespace RevisionGrid.Silo.Tests.Files;

/// <summary>A small clean file, and ways to read any file into values that can be compared.</summary>
internal static class Sample
{
    public const string Clean = """
        id,time,site,score,outcome,age,sex
        c1,2024-03-14,Hôpital Nord,0.123,0,71,female
        c2,2024-04-03 10:30:00,West,0.001,1,1234.5,male
        c3,2024-04-05,West,0.4,,,male

        """;

    public static readonly ModelSpec Spec = SpecJson.Parse(
        """
        {"variables": [{"name": "age", "center": 70, "scale": 10}, {"name": "sex", "levels": ["female", "male"]}]}
        """
    );

    public static readonly Case[] Cases =
    [
        new("c1", new DateTime(2024, 3, 14), "Hôpital Nord", 0.123, false, "age=71 sex=female"),
        new("c2", new DateTime(2024, 4, 3, 10, 30, 0), "West", 0.001, true, "age=1234.5 sex=male"),
        new("c3", new DateTime(2024, 4, 5), "West", 0.4, null, "sex=male"),
    ];

    static Sample() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static byte[] Bytes(string text, string encoding = "utf-8", bool mark = false) =>
        [.. mark ? Encoding.GetEncoding(encoding).GetPreamble() : [], .. Encoding.GetEncoding(encoding).GetBytes(text)];

    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    public static InputFile Open(byte[] content, FileLimits limits = null) =>
        InputFile.Spool(new MemoryStream(content), "cases", limits).GetAwaiter().GetResult();

    public static CaseHistory Read(string text, FileChoices choices = null, ModelSpec spec = null, TextWriter skipped = null) =>
        Read(Bytes(text), choices, spec, skipped);

    public static CaseHistory Read(
        byte[] content,
        FileChoices choices = null,
        ModelSpec spec = null,
        TextWriter skipped = null,
        FileLimits limits = null
    )
    {
        using var file = Open(content, limits);
        var clock = new Microsoft.Extensions.Time.Testing.FakeTimeProvider(new DateTimeOffset(2026, 6, 1, 0, 0, 0, TimeSpan.Zero));
        return CaseHistory.Read(
            file,
            new RevisionModel(spec ?? new ModelSpec()),
            choices ?? new FileChoices(),
            new ReadOptions
            {
                KeepIds = true,
                Skipped = skipped,
                Clock = clock,
            }
        );
    }

    public static Case[] Rows(this CaseHistory history) =>
        [
            .. Enumerable
                .Range(0, history.Cases.Count)
                .Select(row => new Case(
                    history.Id(row),
                    history.Cases.Time(row),
                    history.Cases.SiteNames[history.Cases.Site(row)],
                    history.Cases.Score(row),
                    history.Cases.Outcome(row),
                    string.Join(' ', history.Values(row)?.Select(value => $"{value.Key}={value.Value}") ?? [])
                )),
        ];

    /// <summary>Asserts a refusal whose message holds every part.</summary>
    public static RevisionGridException Refused(Func<object> read, params string[] parts)
    {
        var refusal = Assert.Throws<RevisionGridException>(read);
        Assert.All(parts, part => Assert.Contains(part, refusal.Message, StringComparison.Ordinal));
        return refusal;
    }

    public static FileChoices Column(string role, string name) => new() { Columns = new Dictionary<string, string> { [role] = name } };

    internal sealed record Case(string Id, DateTime? Time, string Site, double Score, bool? Outcome, string Values);
}
