using System.Diagnostics;
using System.Text.Json;
using RevisionGrid.Silo.Cli;
using static System.FormattableString;

namespace RevisionGrid.Bench.Speed;

/// <param name="Seconds">From the process's start to its exit.</param>
/// <param name="CoreSeconds">Processor time, which is up to twice <paramref name="Seconds"/> when both cores work.</param>
internal sealed record ReplayTiming(int Cases, int Sites, double Seconds, double CoreSeconds, double PeakMegabytes);

/// <summary>
/// Times <c>revisiongrid replay --json</c>, a real process, on simulated files: every metric overall and by site, and regret.
/// </summary>
internal static class ReplaySpeed
{
    private const int Sites = 100;

    /// <summary>A tenth of the cases, the cases, and ten times as many, to show how the time grows.</summary>
    public static async Task<IReadOnlyList<ReplayTiming>> Run(int cases = 1_000_000)
    {
        var folder = Directory.CreateTempSubdirectory("revisiongrid-bench-");
        try
        {
            var (file, spec) = (Path.Combine(folder.FullName, "cases.csv"), Path.Combine(folder.FullName, "spec.json"));
            await File.WriteAllTextAsync(spec, """{"outcomeWindowDays": 30, "thresholds": [0.1, 0.2]}""");
            var timings = new List<ReplayTiming>();
            foreach (var count in (int[])[cases / 10, cases, cases * 10])
            {
                Simulate(file, count);
                timings.Add(await Time(file, spec, count));
            }

            return timings;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Three years of cases in time order, at sites whose odds differ from the score's by up to about half.</summary>
    public static void Simulate(string path, int cases)
    {
        var (random, start) = (new Random(1), new DateTime(2022, 1, 1));
        using var file = new StreamWriter(path) { NewLine = "\n" };
        file.WriteLine("id,time,site,score,outcome");
        for (var i = 0; i < cases; i++)
        {
            var site = random.Next(Sites);
            var logit = MathNet.Numerics.Distributions.Normal.Sample(random, -2.5, 1);
            var outcome = random.NextDouble() < 1 / (1 + Math.Exp(0.4 - (0.8 * site / Sites) - logit)) ? 1 : 0;
            file.WriteLine(
                Invariant($"case-{i:D8},{start.AddDays(1095.0 * i / cases):s}Z,Hospital {site},{1 / (1 + Math.Exp(-logit)):F6},{outcome}")
            );
        }
    }

    private static async Task<ReplayTiming> Time(string file, string spec, int cases)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(CommandLine).Assembly.Location, "replay", file, "--spec", spec, "--json"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var (output, error, exit) = (
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync(),
            process.WaitForExitAsync()
        );
        var (peakBytes, busy) = (0L, TimeSpan.Zero);
        while (await Task.WhenAny(exit, Task.Delay(25)) != exit)
        {
            try
            {
                // The system keeps the peak, but forgets it at the exit.
                process.Refresh();
                (peakBytes, busy) = (Math.Max(peakBytes, process.PeakWorkingSet64), process.TotalProcessorTime);
            }
            catch (Exception gone) when (gone is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                await exit;
            }
        }

        clock.Stop();
        return process.ExitCode == 0 && JsonElement.Parse(await output).GetProperty("revised").GetProperty("cases").GetInt32() == cases
            ? new ReplayTiming(cases, Sites, clock.Elapsed.TotalSeconds, busy.TotalSeconds, peakBytes / 1e6)
            : throw new InvalidOperationException($"replay did not measure all {cases} cases: {await error}");
    }
}
