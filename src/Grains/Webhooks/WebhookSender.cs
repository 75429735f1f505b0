using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RevisionGrid.Grains;

/// <summary>Posts queued alerts, at least once each, and retries with a doubling wait for about three days.</summary>
internal sealed class WebhookSender(Database database, GridOptions options, ILogger<WebhookSender> logger) : BackgroundService
{
    private const int AttemptLimit = 80;
    private const int AtOnce = 16;
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A redirect could lead to a host that the operator has not allowed.
        using var client = new HttpClient(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            }
        )
        {
            Timeout = Timeout,
        };
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Min(1, options.RoundInterval.TotalSeconds)), options.Timers);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await logger.Attempt("Sending webhooks", async () =>
                await Task.WhenAll(
                    (await DeliveryTable.Claim(database, options.Now, options.Now + (3 * Timeout), AtOnce)).Select(delivery =>
                        Deliver(client, delivery, stoppingToken)
                    )
                )
            );
        }
    }

    private async Task Deliver(HttpClient client, Delivery delivery, CancellationToken stopping)
    {
        var error = WebhookStore.Objection(delivery.Url, options.WebhookHosts) ?? await Post(client, delivery, stopping);
        var wait = TimeSpan.FromSeconds(Math.Min(3600, Math.Pow(2, delivery.Attempts)));
        await DeliveryTable.Record(
            database,
            delivery.Id,
            options.Now,
            error,
            error is null || delivery.Attempts >= AttemptLimit ? null : options.Now + wait
        );
    }

    /// <summary>
    /// The headers of the Standard Webhooks specification, whose libraries read a secret as base64. 64 hex digits are that too.
    /// </summary>
    private static void AddStandardHeaders(HttpRequestMessage request, Delivery delivery, string timestamp)
    {
        var signed = Encoding.UTF8.GetBytes($"{delivery.MessageId}.{timestamp}.{delivery.Body}");
        var signature = HMACSHA256.HashData(Convert.FromBase64String(delivery.Secret), signed);
        request.Headers.Add("webhook-id", delivery.MessageId);
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-signature", $"v1,{Convert.ToBase64String(signature)}");
    }

    private async Task<string?> Post(HttpClient client, Delivery delivery, CancellationToken stopping)
    {
        var timestamp = options.Clock.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        var signature = HMACSHA256.HashData(
            Encoding.UTF8.GetBytes(delivery.Secret),
            Encoding.UTF8.GetBytes($"{timestamp}.{delivery.Body}")
        );
        using var request = new HttpRequestMessage(HttpMethod.Post, delivery.Url)
        {
            Content = new StringContent(delivery.Body, Encoding.UTF8, "application/json"),
        };
        request.Headers.Add("RevisionGrid-Delivery", delivery.Id.ToString(CultureInfo.InvariantCulture));
        request.Headers.Add("RevisionGrid-Timestamp", timestamp);
        request.Headers.Add("RevisionGrid-Signature", $"sha256={Convert.ToHexStringLower(signature)}");
        AddStandardHeaders(request, delivery, timestamp);
        try
        {
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stopping);
            return response.IsSuccessStatusCode ? null : $"The receiver answered {(int)response.StatusCode}.";
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return error is HttpRequestException ? error.Message : "The receiver did not answer in time.";
        }
    }
}
