using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

public class WebhookTests(TestSilo silo) : IClassFixture<TestSilo>
{
    [Fact]
    public async Task AlertIsSignedAndRetriedAcrossARestart()
    {
        var received = new ConcurrentQueue<(string Path, string Body, string Timestamp, string Signature)>();
        var standard = new ConcurrentQueue<(string Id, string Timestamp, string Signature)>();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var receiver = builder.Build();
        receiver.Run(async http =>
        {
            var headers = http.Request.Headers;
            standard.Enqueue((headers["webhook-id"], headers["webhook-timestamp"], headers["webhook-signature"]));
            received.Enqueue(
                (
                    http.Request.Path,
                    await new StreamReader(http.Request.Body).ReadToEndAsync(),
                    headers["RevisionGrid-Timestamp"]!,
                    headers["RevisionGrid-Signature"]!
                )
            );
            http.Response.Headers.Location = "/elsewhere";
            http.Response.StatusCode = received.Count == 1 ? StatusCodes.Status307TemporaryRedirect : StatusCodes.Status204NoContent;
        });
        await receiver.StartAsync();
        var webhook = await silo.Admin.Post<CreatedWebhook>("webhooks", new { url = $"{receiver.Urls.First()}/hook" });

        await silo.Admin.Feed(await silo.Model(), SimulatedCases.Make(1, 50, shift: 4));
        await Eventually.Get(() => silo.Admin.Get<Webhook[]>("webhooks"), hooks => hooks[0].LastError == "The receiver answered 307.");
        await silo.Restart();
        silo.Clock.Advance(TimeSpan.FromMinutes(1));
        await Eventually.Get(() => silo.Admin.Get<Webhook[]>("webhooks"), hooks => hooks[0] is { Delivered: 1, Waiting: 0 });

        Assert.Equal(["/hook", "/hook"], received.Select(request => request.Path));
        var (_, body, timestamp, signature) = received.Last();
        Assert.Equal(
            $"sha256={Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(webhook.Secret), Encoding.UTF8.GetBytes($"{timestamp}.{body}")))}",
            signature
        );
        Assert.Equal(
            ["type", "alert", "tenant", "model", "site", "kind", "message", "raisedAt", "likelyStart"],
            JsonElement.Parse(body).EnumerateObject().Select(field => field.Name)
        );
        var id = Assert.Single(standard.Select(attempt => attempt.Id).Distinct());
        var sentAt = DateTimeOffset.FromUnixTimeSeconds(long.Parse(timestamp, System.Globalization.CultureInfo.InvariantCulture));
        Assert.Equal(
            (id, timestamp, new StandardWebhooks.StandardWebhook($"whsec_{webhook.Secret}").Sign(id, sentAt, body)),
            standard.Last()
        );
        Assert.Equal(HttpStatusCode.NoContent, (await silo.Admin.Send(HttpMethod.Delete, $"webhooks/{webhook.Id}")).Status);
    }

    [Fact]
    public void ANumberThatARestoreHandsOutAgainGetsAnotherId()
    {
        var before = new Delivery(1, "https://alerts.example", "", """{"alert":1,"raisedAt":"2026-06-15T12:00:00Z"}""", 1);

        Assert.NotEqual(before.MessageId, (before with { Body = before.Body.Replace("12:00", "13:00") }).MessageId);
    }

    [Fact]
    public async Task HostThatTheOperatorHasNotAllowedIsRefused() =>
        (await silo.Admin.Post("webhooks", new { url = "http://127.0.0.2:9/hook" })).AssertRefused(HttpStatusCode.BadRequest, "url");

    [Theory]
    [InlineData("https://alerts.example/hook", true)]
    [InlineData("https://ALERTS.example:8443/hook", true)]
    [InlineData("https://pager.example:8443/", true)]
    [InlineData("https://pager.example/", false)]
    [InlineData("http://alerts.example/hook", false)]
    [InlineData("https://alerts.example.other.example/", false)]
    [InlineData("https://alerts.example@other.example/", false)]
    [InlineData("/hook", false)]
    public void AddressIsMatchedByItsWholeHost(string url, bool allowed) =>
        Assert.Equal(allowed, WebhookStore.Objection(url, ["alerts.example", "pager.example:8443"]) is null);
}
