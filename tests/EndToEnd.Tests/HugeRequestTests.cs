using System.Net;

namespace RevisionGrid.EndToEnd.Tests;

public sealed class HugeRequestTests
{
    [Fact]
    public async Task UnderASmallHeapEachHugePartIsRefusedByItsLimitAndNotEchoed()
    {
        using var folder = new TemporaryFolder();
        var key = (await SiloProcess.Run("keys", "create", "--tenant", "t", "--role", "admin", "--data", folder.Path)).Output;
        await using var silo = new SiloProcess(
            ["serve", "--data", folder.Path, "--urls", "http://127.0.0.1:0"],
            new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = "0x20000000" }
        );
        await silo.WaitForUrl();
        var api = new ApiClient(() => silo.Url, key);
        await api.Put("models/m", "{}");

        foreach (var (members, limit) in HugeMembers())
        {
            var item = $$"""{"id":"a","score":0.1,{{members}}}""";
            AssertRefused(await api.Post("models/m/predictions", item), limit);
            AssertRefused(await api.Put("models/other", item), limit);
            var batch = await api.Post("models/m/predictions", $$"""[{{item}},{"site":"s","id":"good","score":0.1}]""");
            Assert.InRange(batch.Text.Length, 1, 2000);
            Assert.Contains(limit, batch.Json[0].GetProperty("error").GetString());
            Assert.Equal(("a", true), (batch.Json[0].GetProperty("id").GetString(), batch.Json[1].TryGetProperty("risk", out _)));
        }

        AssertRefused(await api.Get($"models/{new string('m', 20_000)}"), "limit of 8 KB");
        AssertRefused(await api.Get($"models/{new string('m', 7000)}"), "limit of 100");
        AssertRefused(await api.Get($"alerts?{new string('q', 7000)}=1"), "not a parameter");
        AssertRefused(await api.Put("models/other", $$"""{"{{new string('k', 30_000)}}":1}"""), "…");

        // As many values as a batch has room for, each within its own limit.
        var values = $"{{{string.Join(',', Enumerable.Range(0, 180).Select(i => $"\"{i}\":0"))}}}";
        var full = Enumerable.Range(0, 10_000).Select(i => $$"""{"site":"s","id":{{i}},"score":0.1,"values":{{values}}}""");
        var answers = await api.Post("models/m/predictions", $"[{string.Join(',', full)}]");
        Assert.Equal((HttpStatusCode.OK, 10_000), (answers.Status, answers.Json.GetArrayLength()));
        Assert.DoesNotContain("OutOfMemory", silo.Errors);
    }

    private static IEnumerable<(string Members, string Limit)> HugeMembers()
    {
        const int Huge = 15_000_000;
        yield return ($"\"site\":\"{new string('<', Huge)}\"", "limit of 32 KB");
        yield return ($"\"{new string('k', Huge)}\":1", "limit of 32 KB");
        yield return ($"\"time\":{new string('1', Huge)}", "limit of 32 KB");
        yield return (
            $"\"values\":{{{string.Join(',', Enumerable.Range(0, 1_300_000).Select(i => $"\"{i}\":0"))}}}",
            "limit of 1,000 keys"
        );
        yield return ($"\"values\":{new string('[', Huge / 2)}{new string(']', Huge / 2)}", "limit of 32 levels");
        yield return ($"\"values\":{new string('[', 70)}{new string(']', 70)}", "limit of 32 levels");
        yield return ($"\"values\":{List(Huge / 2, "0")}", "limit of 10,000 items");
        yield return ($"\"values\":{List(1000, List(7000, "0"))}", "limit of 3,000,000 values");
    }

    private static string List(int count, string item) => $"[{string.Join(',', Enumerable.Repeat(item, count))}]";

    private static void AssertRefused(Reply reply, string cause)
    {
        Assert.InRange(reply.Text.Length, 1, 5000);
        Assert.Contains(cause, reply.Json.GetProperty("detail").GetString());
        Assert.InRange((int)reply.Status, 400, 414);
    }
}
