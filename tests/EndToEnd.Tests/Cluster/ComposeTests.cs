using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace RevisionGrid.EndToEnd.Tests.Cluster;

/// <summary>
/// Runs docker-compose.yml's own commands, environment and health check as processes. Only what a container would supply is replaced.
/// </summary>
public sealed partial class ComposeTests : IDisposable
{
    private static readonly JsonElement Services = JsonSerializer
        .SerializeToElement(
            new DeserializerBuilder()
                .Build()
                .Deserialize(new MergingParser(new Parser(new StringReader(File.ReadAllText(Repository.PathOf("docker-compose.yml"))))))
        )
        .GetProperty("services");

    private readonly TemporaryFolder volume = new();
    private readonly ConcurrentDictionary<string, string> ports = [];

    public void Dispose() => volume.Dispose();

    [Fact]
    public void NoPasswordIsBuiltInAndTheImageDoesNotRunAsRoot()
    {
        var passwords = Services
            .EnumerateObject()
            .SelectMany(service => Variables(service.Name))
            .Where(variable => $"{variable}".Contains("password", StringComparison.OrdinalIgnoreCase))
            .ToList();
        Assert.Equal(3, passwords.Count);
        Assert.All(passwords, password => Assert.Matches(RequiredPassword(), password.Value));
        Assert.Equal(
            "USER $APP_UID",
            File.ReadLines(Repository.PathOf("Dockerfile")).Last(line => line.StartsWith("USER", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task ItsSettingsMakeOneClusterWhoseSilosShareCasesAndSignIns()
    {
        Postgres.Require();
        Assert.Equal(PostgresServer.User, Variables("database")["POSTGRES_USER"]);
        Postgres.Shared.CreateDatabase(Variables("database")["POSTGRES_DB"]);
        Assert.Equal(0, (await SiloProcess.Run(Command("certificates"))).ExitCode);

        // Both start at once on a database that has no tables yet.
        await using var first = new SiloProcess(Command("silo-1"), Environment("silo-1"));
        await using var second = new SiloProcess(Command("silo-2"), Environment("silo-2"));
        await Task.WhenAll(first.WaitForUrl(), second.WaitForUrl());
        Assert.Equal((0, 0), (await HealthCheck("silo-1"), await HealthCheck("silo-2")));

        await using var keys = new SiloProcess(["keys", "create", "--tenant", "t", "--role", "admin"], Environment("silo-1"));
        Assert.Equal(0, await keys.Exit());
        var (one, two) = (new ApiClient(() => first.Url, keys.Output), new ApiClient(() => second.Url, keys.Output));
        await one.Put("models/m", "{}");
        await one.Feed("models/m", SimulatedCases.Make(1, 10));
        await two.Feed("models/m", SimulatedCases.Make(2, 10));
        Assert.Equal(20, (await one.Get<SiteStatus>("models/m/sites/north")).Learned);

        // The form comes from one silo and is posted to the other, whose cookie then opens a page on the first.
        using var browser = new HttpClient(new HttpClientHandler { AllowAutoRedirect = false });
        Assert.Equal(HttpStatusCode.Redirect, (await browser.GetAsync(first.Url)).StatusCode);
        var token = FormToken().Match(await browser.GetStringAsync($"{first.Url}/sign-in")).Groups[1].Value;
        await browser.PostAsync(
            $"{second.Url}/sign-in/key",
            new FormUrlEncodedContent([new("key", keys.Output), new("__RequestVerificationToken", token)])
        );
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync(first.Url)).StatusCode);

        Assert.Contains("http_server_request_duration", await browser.GetStringAsync($"http://127.0.0.1:{ports["silo-2 9464"]}/metrics"));
        Assert.All(await Task.WhenAll(first.Stop(), second.Stop()), exitCode => Assert.Equal(0, exitCode));
        Assert.NotEqual(0, await HealthCheck("silo-1"));
        Assert.All(first.Errors.Split('\n'), line => Assert.NotNull(JsonElement.Parse(line).GetProperty("LogLevel").GetString()));
    }

    private static Dictionary<string, string> Variables(string service) =>
        Services.GetProperty(service).TryGetProperty("environment", out var variables)
            ? variables.Deserialize<Dictionary<string, string>>()!
            : [];

    private static Dictionary<string, string> Environment(string service) =>
        Variables(service)
            .ToDictionary(
                variable => variable.Key,
                variable =>
                    RequiredPassword()
                        .Replace(variable.Value, Postgres.Shared.Password)
                        .Replace("Host=database;Port=5432", $"Host=127.0.0.1;Port={Postgres.Shared.Port}")
            );

    [GeneratedRegex(@"^\$\{REVISIONGRID_DB_PASSWORD:\?.*\}$")]
    private static partial Regex RequiredPassword();

    [GeneratedRegex(@"\b\d{4,5}\b")]
    private static partial Regex Port();

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)\"")]
    private static partial Regex FormToken();

    private string[] Command(string service) =>
        [.. Services.GetProperty(service).GetProperty("command").GetString()!.Split(' ').Select(word => OnThisMachine(service, word))];

    private async Task<int> HealthCheck(string service)
    {
        var words = Services.GetProperty(service).GetProperty("healthcheck").GetProperty("test").Deserialize<string[]>()!;
        using var check = Process.Start(
            new ProcessStartInfo(words[1], words[2..].Select(word => OnThisMachine(service, word))) { RedirectStandardOutput = true }
        )!;
        await check.WaitForExitAsync();
        return check.ExitCode;
    }

    // A container has a name, every port and its volumes to itself.
    private string OnThisMachine(string service, string word) =>
        word.StartsWith("/certificates", StringComparison.Ordinal) ? volume.Path + word
        : word == service && service.StartsWith("silo", StringComparison.Ordinal) ? "127.0.0.1"
        : Port().Replace(word.Replace("0.0.0.0", "127.0.0.1"), port => ports.GetOrAdd($"{service} {port}", _ => $"{Ports.Free()}"));
}
