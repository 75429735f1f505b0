using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.EndToEnd.Tests;

/// <summary>The real executable in a process of its own.</summary>
internal sealed partial class SiloProcess : IAsyncDisposable
{
    private readonly Process process;
    private readonly ConcurrentQueue<string> output = [];
    private readonly ConcurrentQueue<string> errors = [];

    public SiloProcess(IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null, string? program = null)
    {
        var start = new ProcessStartInfo("dotnet", [program ?? typeof(SiloHost).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public string Url { get; private set; } = "";

    public bool HasExited => process.HasExited;

    public string Output => string.Join('\n', output).Trim();

    public string Errors => string.Join('\n', errors).Trim();

    /// <summary>Starts <c>serve</c> with these options, on a free port unless they name one, and waits until it listens.</summary>
    public static async Task<SiloProcess> Serve(params string[] options)
    {
        var silo = new SiloProcess([
            "serve",
            .. options,
            .. options.Contains("--urls") ? Array.Empty<string>() : ["--urls", "http://127.0.0.1:0"],
        ]);
        try
        {
            await silo.WaitForUrl();
            return silo;
        }
        catch
        {
            await silo.DisposeAsync();
            throw;
        }
    }

    /// <summary>Runs a command to its end.</summary>
    public static async Task<(int ExitCode, string Output, string Errors)> Run(params string[] arguments)
    {
        await using var command = new SiloProcess(arguments);
        return (await command.Exit(), command.Output, command.Errors);
    }

    /// <summary>Waits for the first address on standard output.</summary>
    public async Task<string> WaitForUrl()
    {
        await Eventually.Get(() => Task.FromResult(Output), text => Address().IsMatch(text) || process.HasExited);
        Assert.False(process.HasExited, Errors);
        return Url = Address().Match(Output).Value;
    }

    public async Task<int> Exit()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return process.ExitCode;
    }

    /// <summary>Sends a signal by its name, such as STOP.</summary>
    public async Task Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {process.Id.ToString(CultureInfo.InvariantCulture)}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>Stops it as a service manager would.</summary>
    public async Task<int> Stop()
    {
        await Signal("TERM");
        return await Exit();
    }

    /// <summary>SIGKILL.</summary>
    public Task Kill()
    {
        process.Kill();
        return Exit();
    }

    public async ValueTask DisposeAsync()
    {
        await Kill();
        process.Dispose();
    }

    [GeneratedRegex(@"https?://[^\s;]+")]
    private static partial Regex Address();
}
