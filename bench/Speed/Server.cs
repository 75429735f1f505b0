using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using RevisionGrid.Silo.Cli;

namespace RevisionGrid.Bench.Speed;

/// <summary>A real <c>revisiongrid serve</c> process with an admin key, on a temporary folder or a given PostgreSQL database.</summary>
internal sealed class Server : IAsyncDisposable
{
    private static readonly string Executable = typeof(CommandLine).Assembly.Location;

    private readonly string[] storage;
    private ListeningProcess process = null!;

    private Server(string? database) => storage = database is null ? ["--data", Folder.FullName] : ["--database", database];

    public DirectoryInfo Folder { get; } = Directory.CreateTempSubdirectory("revisiongrid-bench-");

    public string Key { get; private set; } = "";

    public Uri Url => process.Url;

    public HttpClient Http { get; private set; } = null!;

    public double Megabytes => process.Megabytes;

    public double PeakMegabytes => process.PeakMegabytes;

    public static async Task<Server> Start(string? database = null)
    {
        var server = new Server(database);
        server.Key = await Command(["keys", "create", "--tenant", $"bench {Guid.NewGuid():n}", "--role", "admin", .. server.storage]);
        await server.Launch();
        return server;
    }

    /// <summary>Runs a command of the product's in a process of its own, and returns what it printed.</summary>
    public static async Task<string> Command(string[] arguments)
    {
        using var command = Process.Start(
            new ProcessStartInfo("dotnet", [Executable, .. arguments]) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var (output, error) = (command.StandardOutput.ReadToEndAsync(), command.StandardError.ReadToEndAsync());
        await command.WaitForExitAsync();
        return command.ExitCode == 0 ? (await output).Trim() : throw new InvalidOperationException($"{arguments[0]} failed: {await error}");
    }

    public async Task Restart(bool kill)
    {
        await (kill ? process.DisposeAsync() : process.Stop());
        await Launch();
    }

    public async Task Define(string model, string spec = "{}") =>
        (await Http.PutAsync($"models/{model}", new StringContent(spec))).EnsureSuccessStatusCode();

    /// <summary>Returns the names of the variables, whose values are to lie between 0 and 1.</summary>
    public async Task<List<string>> DefineWithNumbers(string model, string method, int variables)
    {
        var names = Enumerable.Range(0, variables).Select(i => $"x{i}").ToList();
        await Define(
            model,
            JsonSerializer.Serialize(
                new
                {
                    method,
                    variables = names.Select(name => new
                    {
                        name,
                        center = 0.5,
                        scale = 0.3,
                    }),
                }
            )
        );
        return names;
    }

    public Task<string> Import(string file, string model) =>
        Command(["import", file, "--model", model, "--url", Url.ToString(), "--key", Key]);

    public async Task<T> Get<T>(string path) => (await Http.GetFromJsonAsync<T>(path, ContractJson.Options))!;

    /// <summary>Posts JSON, and fails if the request or any item of it is refused.</summary>
    public async Task Post(string path, byte[] json)
    {
        using var response = await Http.PostAsync(path, new ByteArrayContent(json));
        var body = await response.Content.ReadAsByteArrayAsync();
        if (!response.IsSuccessStatusCode || body.AsSpan().IndexOf("\"error\""u8) >= 0)
        {
            throw new InvalidOperationException(
                $"{path} gave {(int)response.StatusCode}: {System.Text.Encoding.UTF8.GetString(body, 0, Math.Min(500, body.Length))}"
            );
        }
    }

    public Task Post(string path, object body) => Post(path, JsonSerializer.SerializeToUtf8Bytes(body));

    public async ValueTask DisposeAsync()
    {
        await process.DisposeAsync();
        Http.Dispose();
        Folder.Delete(recursive: true);
    }

    private async Task Launch()
    {
        process = await ListeningProcess.Start([Executable, "serve", "--urls", "http://127.0.0.1:0", .. storage]);
        Http?.Dispose();
        Http = new HttpClient
        {
            BaseAddress = new(Url, "/api/v1/"),
            DefaultRequestHeaders = { Authorization = new("Bearer", Key) },
            Timeout = TimeSpan.FromMinutes(5),
        };
    }
}
