using System.Globalization;
using RevisionGrid.CaseFiles;

namespace RevisionGrid.Silo.Cli;

/// <summary>What a batch command would send, for <c>--dry-run</c>: enough to see that the file was understood.</summary>
internal sealed class BatchTrial
{
    private const int SitesShown = 20;

    private readonly Dictionary<string, int> bySite = [];
    private DateTime? earliest;
    private DateTime? latest;

    public int Count { get; private set; }

    /// <summary>Counts the reader's current row as one that is to be sent.</summary>
    public void Add(CaseReader reader) => Add(reader.SiteName, reader.Current.Time);

    public void Add(string site, DateTime? when)
    {
        Count++;
        bySite[site] = bySite.GetValueOrDefault(site) + 1;
        if (when is { } time)
        {
            earliest = earliest < time ? earliest : time;
            latest = latest > time ? latest : time;
        }
    }

    /// <param name="noun">What one row is, such as "case".</param>
    /// <param name="details">The command's own lines.</param>
    public void Print(Terminal terminal, string model, string noun, params string[] details)
    {
        List<string> lines =
        [
            $"Dry run: nothing was sent. '{model}' would get {CellText.Count(Count, noun)} at {CellText.Count(bySite.Count, "site")}.",
        ];
        if (Count > 0)
        {
            lines.AddRange(details);
        }

        if (earliest is not null)
        {
            lines.Add(
                string.Create(CultureInfo.InvariantCulture, $"Times run from {earliest:yyyy-MM-dd HH:mm} to {latest:yyyy-MM-dd HH:mm} UTC.")
            );
        }

        var largest = bySite.OrderByDescending(site => site.Value).Take(SitesShown);
        lines.AddRange(largest.Select(site => $"  {site.Key}: {CellText.Count(site.Value, noun)}"));
        if (bySite.Count > SitesShown)
        {
            lines.Add($"  and {CellText.Count(bySite.Count - SitesShown, "other site")}");
        }

        foreach (var line in lines)
        {
            terminal.Output.WriteLine(Terminal.Printable(line));
        }
    }
}
