using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Serialization;
using RevisionGrid.Silo.Api;

namespace RevisionGrid.Silo.Cli;

/// <summary>Calls one model's routes, retrying while the server is busy or away, and turns its refusals into exceptions.</summary>
internal sealed class ModelClient : IDisposable
{
    /// <summary>A server that has never answered is more likely a wrong address than a restart.</summary>
    private static readonly TimeSpan FirstContact = TimeSpan.FromSeconds(3);

    /// <summary>Writes no more than it must, and reads answers to which a later server has added fields.</summary>
    private static readonly JsonSerializerOptions Json = new(ContractJson.Options)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Skip,
    };

    private readonly HttpClient http;
    private readonly string server;
    private readonly TimeSpan patience;
    private readonly Terminal terminal;
    private bool hasAnswered;

    public ModelClient(Uri server, string key, string model, TimeSpan patience, Terminal terminal)
    {
        var address = server.AbsoluteUri.TrimEnd('/');
        this.server = address.EndsWith("/api/v1", StringComparison.Ordinal) ? address[..^"/api/v1".Length] : address;
        (Model, this.patience, this.terminal) = (model, patience, terminal);
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !server.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(15),
        };
        http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", key);
    }

    public string Model { get; }

    /// <summary>For one attempt. Verifying or exporting a large model may take any time.</summary>
    public TimeSpan AnswerWithin { get; set; } = TimeSpan.FromMinutes(2);

    public static byte[] Body<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Json);

    public Task<ModelSpec> Spec(CancellationToken stop) => Call<ModelSpec>(HttpMethod.Get, "/spec", null, stop);

    public Task<ModelDefined> Define(ModelSpec spec, CancellationToken stop) => Call<ModelDefined>(HttpMethod.Put, "", Body(spec), stop);

    /// <param name="route">What follows the model in the path.</param>
    public async Task<T> Call<T>(HttpMethod method, string route, byte[]? body, CancellationToken stop)
    {
        using var response = await Send(method, route, body, HttpCompletionOption.ResponseContentRead, stop);
        try
        {
            return JsonSerializer.Deserialize<T>(await response.Content.ReadAsByteArrayAsync(stop), Json) ?? throw NotOurs(response);
        }
        catch (JsonException)
        {
            throw NotOurs(response);
        }
    }

    public async Task Download(string route, TextWriter output, CancellationToken stop)
    {
        using var response = await Send(HttpMethod.Get, route, null, HttpCompletionOption.ResponseHeadersRead, stop);
        using var text =
            response.Content.Headers.ContentType?.MediaType == "text/csv"
                ? new StreamReader(await response.Content.ReadAsStreamAsync(stop))
                : throw NotOurs(response);
        var buffer = new char[1 << 16];
        try
        {
            while (await text.ReadAsync(buffer, stop) is > 0 and var read)
            {
                output.Write(buffer, 0, read);
            }
        }
        catch (IOException error) when (error is HttpIOException or { InnerException: System.Net.Sockets.SocketException })
        {
            throw new RevisionGridException(
                ErrorKind.Unavailable,
                null,
                $"The connection to {server} broke, so the output is incomplete. Run the command again.",
                error
            );
        }
    }

    public void Dispose() => http.Dispose();

    private static async Task<Problem?> ProblemOf(HttpResponseMessage response, CancellationToken stop)
    {
        try
        {
            return JsonSerializer.Deserialize<Problem>(await response.Content.ReadAsByteArrayAsync(stop), Json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private async Task<HttpResponseMessage> Send(
        HttpMethod method,
        string route,
        byte[]? body,
        HttpCompletionOption completion,
        CancellationToken stop
    )
    {
        var retries = new Retries(patience, terminal);
        var start = terminal.Clock.GetTimestamp();
        while (true)
        {
            var (response, failure) = await Attempt(method, route, body, completion, stop);
            if (response is null)
            {
                if (!hasAnswered && terminal.Clock.GetElapsedTime(start) >= (patience < FirstContact ? patience : FirstContact))
                {
                    throw new RevisionGridException(
                        ErrorKind.Unavailable,
                        "url",
                        $"Cannot reach {server}: {failure}. Check --url, and that the server is running."
                    );
                }

                await (
                    hasAnswered ? retries.Wait($"Lost {server}: {failure}", null, stop) : Task.Delay(FirstContact / 6, terminal.Clock, stop)
                );
                continue;
            }

            hasAnswered = true;
            if (response.IsSuccessStatusCode)
            {
                return response;
            }

            using (response)
            {
                var problem = await ProblemOf(response, stop);
                if ((int)response.StatusCode is not (408 or 429 or 502 or 503 or 504))
                {
                    throw Refusal(response, problem);
                }

                var asked = response.Headers.RetryAfter is { } after ? after.Delta ?? after.Date - terminal.Clock.GetUtcNow() : null;
                await retries.Wait(
                    $"The server answered {(int)response.StatusCode}: {(problem?.Detail ?? response.ReasonPhrase)?.TrimEnd('.')}",
                    asked,
                    stop
                );
            }
        }
    }

    private async Task<(HttpResponseMessage? Response, string? Failure)> Attempt(
        HttpMethod method,
        string route,
        byte[]? body,
        HttpCompletionOption completion,
        CancellationToken stop
    )
    {
        using var request = new HttpRequestMessage(method, $"{server}/api/v1/models/{Uri.EscapeDataString(Model)}{route}");
        request.Content = body is null
            ? null
            : new ByteArrayContent(body) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } };
        using var tooLate = new CancellationTokenSource(AnswerWithin, terminal.Clock);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop, tooLate.Token);
        try
        {
            return (await http.SendAsync(request, completion, limit.Token), null);
        }
        catch (HttpRequestException error)
        {
            return (null, error.GetBaseException().Message.TrimEnd('.'));
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            return (null, "there was no answer in time");
        }
    }

    private RevisionGridException Refusal(HttpResponseMessage response, Problem? problem) =>
        (response.StatusCode, problem?.Detail) switch
        {
            (HttpStatusCode.Unauthorized, _) => new(
                ErrorKind.Unauthenticated,
                "key",
                $"{server} does not accept the key: it is mistyped, revoked, or from another server."
            ),
            var (status, detail) when status >= HttpStatusCode.InternalServerError => new(
                ErrorKind.Unavailable,
                null,
                $"{server} failed with {(int)response.StatusCode}. {detail ?? "See its log."}"
            ),
            (HttpStatusCode.RequestEntityTooLarge, null) => new(
                ErrorKind.TooLarge,
                null,
                $"A proxy before {server} refused a request as too large. Let it pass {Limits.RequestBytes >> 20} MB."
            ),
            (_, null) => NotOurs(response),
            (HttpStatusCode.NotFound, var detail) => new(ErrorKind.NotFound, problem!.Field, detail),
            (HttpStatusCode.Conflict, var detail) => new(ErrorKind.Conflict, problem!.Field, detail),
            (HttpStatusCode.Forbidden, var detail) => new(ErrorKind.Forbidden, problem!.Field, detail),
            (_, var detail) => new(ErrorKind.Invalid, problem!.Field, detail),
        };

    private RevisionGridException NotOurs(HttpResponseMessage response) =>
        RevisionGridException.Invalid(
            "url",
            response.Headers.Location is { } elsewhere
                ? $"{server} redirects to {elsewhere}, and the key is not sent on. If that is the server, give its address as --url."
                : $"{server} answered {(int)response.StatusCode}, but not as RevisionGrid does. Check --url."
        );

    private sealed record Problem(string? Detail, string? Field);
}
