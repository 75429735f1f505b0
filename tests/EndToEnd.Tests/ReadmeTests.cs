using System.Diagnostics;
using System.Text.RegularExpressions;
using RevisionGrid.Silo.Hosting;

namespace RevisionGrid.EndToEnd.Tests;

/// <summary>Runs the examples as they are written, on a free port. scripts/check-install covers the demo and the installation.</summary>
public partial class ReadmeTests
{
    [Fact]
    public async Task ExamplesRun()
    {
        using var folder = new TemporaryFolder();
        var url = $"http://127.0.0.1:{SiloHost.FreePort()}";
        Directory.CreateSymbolicLink(Path.Combine(folder.Path, "samples"), Repository.PathOf("samples"));
        var tool = $"dotnet '{typeof(SiloHost).Assembly.Location}'";
        string[] steps =
        [
            $"set -euo pipefail; trap 'kill $(jobs -p); wait' EXIT; export REVISIONGRID_URL={url}",
            .. Blocks("README.md", "sh").Where(block => !block.Contains("-- demo")),
            .. Blocks("docs/api.md", "python").Select(block => $"python3 - <<'END'\n{block}END"),
        ];
        var script = Command()
            .Replace(
                string.Join('\n', steps)
                    .Replace("revisiongrid serve", $"revisiongrid serve --urls {url}")
                    .Replace(HostSettings.DefaultUrls, url),
                tool
            );

        using var shell = Process.Start(
            new ProcessStartInfo("bash", ["-c", script])
            {
                WorkingDirectory = folder.Path,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var (output, errors) = (shell.StandardOutput.ReadToEndAsync(), shell.StandardError.ReadToEndAsync());
        await shell.WaitForExitAsync();

        Assert.True(shell.ExitCode == 0, await output + await errors);
        Assert.Contains("Revising helped", await output);
        Assert.Matches("""{"site":"Riverside","id":"a1","risk":0\.3.*"status":"held".*""", await output);
        Assert.EndsWith("held\n", await output);
        Assert.True(File.Exists(Path.Combine(folder.Path, "report.html")));
    }

    [Fact]
    public void LinksInTheManualLeadToFiles() =>
        Assert.All(
            from page in Directory.GetFiles(Repository.PathOf("docs"), "*.md").Concat(Directory.GetFiles(Repository.PathOf(""), "*.md"))
            from link in LocalLink().Matches(File.ReadAllText(page))
            select Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value),
            path => Assert.True(Path.Exists(path), path)
        );

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex
            .Matches(
                File.ReadAllText(Repository.PathOf(page)),
                $"^```{language}\n(.*?)^```",
                RegexOptions.Singleline | RegexOptions.Multiline
            )
            .Select(block => block.Groups[1].Value);

    [GeneratedRegex(@"dotnet run --project src/Silo --|\brevisiongrid(?= )")]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex LocalLink();
}
