using System.Diagnostics;

namespace RevisionGrid.Bench.Speed;

/// <summary>A .NET program that ends its first line with the address on which it listens.</summary>
internal sealed class ListeningProcess(Process process, Uri url) : IAsyncDisposable
{
    public Uri Url => url;

    /// <summary>Resident memory.</summary>
    public double Megabytes => Refreshed().WorkingSet64 / 1e6;

    public double PeakMegabytes => Refreshed().PeakWorkingSet64 / 1e6;

    public static async Task<ListeningProcess> Start(string[] arguments)
    {
        var process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        var line = await process.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException("The server did not start.");
        return new(process, new(line.Split(' ')[^1]));
    }

    public async Task Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {process.Id}"]);
        await kill.WaitForExitAsync();
    }

    public async ValueTask Stop()
    {
        await Signal("TERM");
        await process.WaitForExitAsync();
        process.Dispose();
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
    }

    private Process Refreshed()
    {
        process.Refresh();
        return process;
    }
}
