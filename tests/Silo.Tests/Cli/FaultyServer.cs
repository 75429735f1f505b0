using System.Net.Http.Headers;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace RevisionGrid.Silo.Tests.Cli;

/// <summary>Stands between a command and a real silo, so that a test can lose or replace the answers it chooses.</summary>
internal sealed class FaultyServer : IAsyncDisposable
{
    private static readonly HttpClient Http = new();

    private readonly WebApplication app;

    private FaultyServer(WebApplication app) => this.app = app;

    public string Url => app.Urls.First();

    /// <param name="route">The end of the path whose requests are counted, from 1, and offered to <paramref name="fault"/>.</param>
    /// <param name="fault">Returns false to let the request through. It is given a way to have the silo act on the request unseen.</param>
    public static async Task<FaultyServer> Start(TestSilo silo, string route, Func<int, HttpContext, Func<Task>, Task<bool>> fault)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        var app = builder.Build();
        var requests = 0;
        app.Run(async http =>
        {
            var isWatched = http.Request.Path.Value!.EndsWith(route, StringComparison.Ordinal);
            if (!isWatched || !await fault(++requests, http, async () => (await Forward(silo, http.Request)).Dispose()))
            {
                using var answer = await Forward(silo, http.Request);
                (http.Response.StatusCode, http.Response.ContentType) = (
                    (int)answer.StatusCode,
                    answer.Content.Headers.ContentType?.ToString()
                );
                await answer.Content.CopyToAsync(http.Response.Body);
            }
        });
        await app.StartAsync();
        return new FaultyServer(app);
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static async Task<HttpResponseMessage> Forward(TestSilo silo, HttpRequest request)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        using var message = new HttpRequestMessage(new HttpMethod(request.Method), silo.Url + request.Path.ToUriComponent());
        message.Headers.Authorization = AuthenticationHeaderValue.Parse(request.Headers.Authorization!);
        message.Content =
            body.Length == 0 ? null : new ByteArrayContent(body.ToArray()) { Headers = { ContentType = new("application/json") } };
        return await Http.SendAsync(message);
    }
}
