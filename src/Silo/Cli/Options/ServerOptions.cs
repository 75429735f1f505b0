using System.CommandLine;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.Silo.Cli;

/// <summary>The options of every remote command: which server, key and model.</summary>
internal sealed class ServerOptions
{
    private const string DefaultUrl = HostSettings.DefaultUrls;
    private const double DefaultRetrySeconds = 120;

    private readonly Option<string> model = new("--model")
    {
        Description = "The model's name.",
        HelpName = "name",
        Required = true,
    };
    private readonly Option<string> url = new("--url")
    {
        Description = $"The server. Default: REVISIONGRID_URL, or else {DefaultUrl}.",
        HelpName = "url",
    };
    private readonly Option<string> key = new("--key")
    {
        Description = "An API key. Default: REVISIONGRID_KEY, which keeps it out of the process list.",
        HelpName = "key",
    };
    private readonly Option<double?> retrySeconds = TypedOption.Number(
        "--retry-seconds",
        "seconds",
        $"How long to keep retrying a request while the server is busy or away. Default: {DefaultRetrySeconds}."
    );

    public void AddTo(Command command)
    {
        foreach (var option in (Option[])[model, url, key, retrySeconds])
        {
            command.Add(option);
        }
    }

    public ModelClient Connect(ParseResult parsed, Terminal terminal)
    {
        var url = Setting(parsed.GetValue(this.url), "REVISIONGRID_URL") ?? DefaultUrl;
        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var server)
            || server is not { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" }
        )
        {
            throw RevisionGridException.Invalid(
                "url",
                $"--url must be the server's address, starting with http:// or https://, such as {DefaultUrl}."
            );
        }

        var key = Setting(parsed.GetValue(this.key), "REVISIONGRID_KEY")
            ?? throw RevisionGridException.Invalid(
                "key",
                "An API key is needed. Give --key or set REVISIONGRID_KEY; 'revisiongrid keys create' makes one."
            );
        if (key.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw RevisionGridException.Invalid("key", "The key holds a space or another character that no key has. Copy it again.");
        }

        if (server is { Scheme: "http", IsLoopback: false })
        {
            terminal.Warn("The key and the cases travel unencrypted, because the address is not https.");
        }

        var patience = TimeSpan.FromSeconds(parsed.GetValue(retrySeconds) ?? DefaultRetrySeconds);
        return new ModelClient(server, key, Names.Check(parsed.GetValue(model), "--model"), patience, terminal);
    }

    private static string? Setting(string? given, string variable) =>
        (given ?? Environment.GetEnvironmentVariable(variable))?.Trim() is { Length: > 0 } value ? value : null;
}
