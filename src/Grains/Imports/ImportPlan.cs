using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>
/// Replays a history in memory to find when each site adopts what, and learns which outcome. The sites then take those steps
/// in large batches, with their own learners, and reach the risks that replay gives without a commit for every round.
/// </summary>
internal sealed class ImportPlan : IReplayListener
{
    private const long StepBytes = 32 << 20;

    private readonly ModelRecord model;
    private readonly DateTime started;
    private readonly long sitesThatFit;
    private readonly ReplayStream stream;
    private readonly PlannedEvents events;
    private readonly Dictionary<string, int> siteByKey = [];
    private readonly Dictionary<string, int> siteBySpelling = [];
    private readonly List<PlannedSite> sites = [];
    private readonly Dictionary<long, string> unlearned = [];
    private long cases;
    private long eventRows;
    private ImportStep current;
    private IEnumerable<NewEvent> currentEvents = [];
    private DateTime latest;

    /// <param name="memoryBytes">What the plan may take. It keeps about three matrices of each site that shares.</param>
    public ImportPlan(ModelRecord model, string fingerprint, DateTime started, long memoryBytes)
    {
        var matrixBytes = model.Design.Shares ? SiteMemory.MatrixBytes(model.Design) : 1;
        sitesThatFit = memoryBytes / (3 * matrixBytes);
        RowsAtOnce = (int)Math.Clamp(StepBytes / matrixBytes, 1, Limits.BatchItems);
        (this.model, Fingerprint, this.started) = (model, fingerprint, started);
        stream = new ReplayStream(model.Design, this);
        events = new PlannedEvents(model);
    }

    public string Fingerprint { get; }

    public long Cases => cases;

    /// <summary>Cases and events.</summary>
    public long Rows => cases + eventRows;

    /// <summary>How many rows to plan before the sites take their steps, since each row can bring an adoption.</summary>
    public int RowsAtOnce { get; }

    public void AddEvents(IReadOnlyList<EventRequest> reported, DateTime now)
    {
        if (reported.Count > 0 && cases > 0)
        {
            throw RevisionGridException.Invalid("events", "Send all of a history's events before its first case.");
        }

        foreach (var (i, request) in reported.Index())
        {
            try
            {
                events.Add(request ?? throw RevisionGridException.Invalid(null, "An event is null."), now);
                eventRows++;
            }
            catch (RevisionGridException error)
            {
                throw new RevisionGridException(
                    error.Kind,
                    $"events[{i}].{error.Field}",
                    $"Event {eventRows + 1} of the history: {error.Message}"
                );
            }
        }
    }

    /// <summary>Checks a whole chunk before any of it is planned.</summary>
    public (int Site, ImportStep Step)[] Check(IReadOnlyList<ImportCase> chunk, DateTime now)
    {
        var rows = new (int, ImportStep)[chunk.Count];
        for (var i = 0; i < rows.Length; i++)
        {
            try
            {
                var row = chunk[i] ?? throw RevisionGridException.Invalid(null, "A case is null.");
                var given = NewCase.Check(model.Design, now, row.Id, row.Score, row.Time, row.Values, row.Episode);
                CheckOrder(given.Time);
                var outcome = row.Outcome is { } number ? Outcomes.Check(number) : (bool?)null;
                var site = SiteNumber(row.Site ?? CaseTable.DefaultSite);
                events.Check(sites[site].Key.Site!, given);
                rows[i] = (site, new(given.Id, new(given.Score, given.Time, given.Values, outcome, row.Treated, given.Episode), null));
            }
            catch (RevisionGridException error)
            {
                throw new RevisionGridException(
                    error.Kind,
                    $"cases[{i}].{error.Field}",
                    $"Case {cases + i + 1} of the history: {error.Message}"
                );
            }
        }

        return rows;
    }

    /// <summary>Plans the rows, and returns the steps that each site has to take.</summary>
    public List<(GrainKey Site, SiteImport Import)> Advance((int Site, ImportStep Step)[] rows, bool last)
    {
        var design = model.Design;
        var (inputs, z) = (new double[design.InputNames.Count], new double[design.Dimension]);
        foreach (var (site, step) in rows)
        {
            var planned = (current = step).Case!;
            design.Encode(planned.Values, inputs);
            design.Features(planned.Score, inputs, z);
            var time = planned.Time ?? started;
            (var label, currentEvents) = events.Label(sites[site].Key.Site!, step.Id!, planned, time);
            if (label.Counts && design.ToLearn(label.Outcome, planned.Treated) is not null)
            {
                unlearned[cases] = step.Id!;
            }

            stream.Add(site, planned.Time, z, label.Outcome, planned.Treated, label.Counts);
            cases++;
        }

        if (last)
        {
            stream.Finish();
            foreach (var (site, unmatched) in events.Unmatched)
            {
                sites[SiteNumber(site)].Steps.Add(new(null, null, null, unmatched));
            }
        }

        return [.. sites.Where(site => last || site.Steps.Count > 0).Select(site => (site.Key, site.Take(last)))];
    }

    public void Adopted(int site, double[] others) => sites[site].Steps.Add(new(null, null, [.. others]));

    public void Predicted(int site, long row)
    {
        foreach (var reported in currentEvents)
        {
            sites[site].Steps.Add(new(null, null, null, reported));
        }

        sites[site].Steps.Add(current);
    }

    public void Learned(int site, long row) =>
        sites[site]
            .Steps.Add(new(unlearned.Remove(row, out var id) ? id : throw new System.Diagnostics.UnreachableException(), null, null));

    private void CheckOrder(DateTime? time)
    {
        if (time is null && model.Design.Window > TimeSpan.Zero)
        {
            throw RevisionGridException.Invalid("time", "time is required, because the spec has an outcome window.");
        }

        latest =
            (time ?? started) >= latest
                ? time ?? started
                : throw RevisionGridException.Invalid("time", "time goes backwards. Send the history in order of time.");
    }

    private int SiteNumber(string name)
    {
        if (siteBySpelling.TryGetValue(name, out var number))
        {
            return number;
        }

        var key = model.Key.WithSite(name);
        if (!siteByKey.TryGetValue(key.Site!, out number))
        {
            if (sites.Count >= Math.Min(Limits.Sites, sitesThatFit))
            {
                var limit =
                    sitesThatFit < Limits.Sites
                        ? $"With this many features, the silo has memory to import {sitesThatFit} sites. Give it more, or merge levels."
                        : "A model has at most 20,000 sites.";
                throw RevisionGridException.Invalid("site", limit);
            }

            number = siteByKey[key.Site!] = sites.Count;
            sites.Add(new PlannedSite(key, name.Trim()));
        }

        return siteBySpelling.Count < 2 * Limits.Sites ? siteBySpelling[name] = number : number;
    }

    private sealed class PlannedSite(GrainKey key, string name)
    {
        private long taken;

        public GrainKey Key => key;

        public List<ImportStep> Steps { get; } = [];

        public SiteImport Take(bool last)
        {
            var import = new SiteImport(name, taken, [.. Steps], last);
            taken += Steps.Count;
            Steps.Clear();
            return import;
        }
    }
}
