using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;

namespace RevisionGrid.Tests;

internal sealed record Reply(HttpStatusCode Status, string Text, HttpResponseHeaders Headers)
{
    public JsonElement Json => JsonElement.Parse(Text);

    /// <summary>The body of a reply that must have succeeded.</summary>
    public T As<T>()
    {
        Assert.True((int)Status is >= 200 and < 300, $"{(int)Status}: {Text}");
        return JsonSerializer.Deserialize<T>(Text, ContractJson.Options)!;
    }

    public void AssertRefused(HttpStatusCode status, string? field)
    {
        Assert.True(status == Status, $"Expected {(int)status}, but got {(int)Status}: {Text}");
        Assert.Equal(field, Json.GetProperty("field").GetString());
    }
}

/// <summary>Calls the HTTP API with one key. Paths are relative to /api/v1, and a string is sent as it is.</summary>
internal sealed class ApiClient(Func<string> url, string? key)
{
    private static readonly HttpClient Http = new() { Timeout = TimeSpan.FromSeconds(60) };

    public string? Key => key;

    public Task<Reply> Get(string path) => Send(HttpMethod.Get, path);

    public Task<Reply> Post(string path, object? body = null) => Send(HttpMethod.Post, path, body);

    public Task<Reply> Put(string path, object body) => Send(HttpMethod.Put, path, body);

    public async Task<T> Get<T>(string path) => (await Get(path)).As<T>();

    public async Task<T> Post<T>(string path, object? body = null) => (await Post(path, body)).As<T>();

    public async Task<Reply> Send(HttpMethod method, string path, object? body = null)
    {
        using var request = new HttpRequestMessage(method, path.StartsWith('/') ? url() + path : $"{url()}/api/v1/{path}");
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        request.Content = body is null
            ? null
            : new StringContent(body as string ?? JsonSerializer.Serialize(body, ContractJson.Options), Encoding.UTF8, "application/json");
        using var response = await Http.SendAsync(request);
        return new(response.StatusCode, await response.Content.ReadAsStringAsync(), response.Headers);
    }
}
