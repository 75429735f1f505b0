using System.Data.Common;

namespace RevisionGrid.Grains;

/// <summary>
/// A site in memory: its state, and the write that will make the latest changes to it durable. Only its
/// <see cref="SiteQueue"/> touches it, one step at a time, and throws it away after any failure.
/// </summary>
internal sealed class OpenSite
{
    private SiteRow? row;
    private List<Entry> entries = [];
    private List<Func<DbConnection, Task>> extras = [];
    private Dictionary<string, StoredCase> cases = [];
    private HashSet<string> changed = [];
    private MonthlySummaries unstored;

    private OpenSite(SiteServices services, GrainKey key, ModelRecord model, SiteRow? row)
    {
        (Services, Key, Model, this.row) = (services, key, model, row);
        State = new SiteState(model.Design, key);
        unstored = new MonthlySummaries(model.Design);
    }

    public SiteServices Services { get; }

    public GrainKey Key { get; }

    public ModelRecord Model { get; private set; }

    public SiteState State { get; private set; }

    public DateTime Now => Services.Options.Now;

    /// <summary>A site is created by its first case.</summary>
    public bool Exists => State.Sequence > 0;

    public SiteRow Row => row ?? throw Missing();

    public Subject Subject => Model.Subject(Row.Name);

    public SiteJournal Journal => new(Services.Database, Row.Id);

    /// <summary>The other sites' latest totals. They are adopted only when next used, so that an idle site writes nothing.</summary>
    public double[]? Unadopted { get; set; }

    /// <summary>No case falls due before this.</summary>
    public DateTime NextDue { get; set; } = DateTime.MaxValue;

    /// <summary>When to look next for a quiet feed and overdue outcomes.</summary>
    public DateTime NextWatch { get; set; }

    public bool IsBehind => row is not null && (row.Behind || row.Summarised != State.Sequence || row.Thresholds != Model.Thresholds);

    public static async Task<OpenSite> Load(SiteServices services, GrainKey key, byte[] snapshot)
    {
        var site = await services.Database.Read(async connection =>
        {
            var model = await services.Catalog.Get(connection, key);
            var (row, others) = await SiteTable.Find(connection, model, key);
            var due = row is null ? DateTime.MaxValue : await CaseQueries.NextDue(connection, row.Id);
            return new OpenSite(services, key, model, row) { Unadopted = others, NextDue = due };
        });
        if (site.row is not null)
        {
            await site.Recover(snapshot);
            site.TakeUp(site.Model);
        }

        site.Unadopted = site.State.Importing ? null : site.Unadopted;
        return site;
    }

    public OpenSite Existing() => Exists ? this : throw Missing();

    /// <summary>Gives the site its row, and reads the model again in case it changed in the meantime.</summary>
    public async Task Create(string name, bool imported)
    {
        var database = Services.Database;
        if (row is null)
        {
            await database.Write(connection => SiteTable.Create(connection, Model, Key, name, imported));
        }

        Model = await Services.Catalog.Get(Key);
        (row, Unadopted) = await database.Read(connection => SiteTable.Find(connection, Model, Key));
        unstored = new MonthlySummaries(Model.Design);
        Record(new PolicyChanged(Model.Policy.Version, Model.Policy.Policy));
    }

    /// <summary>Takes up a model's definition. Changed thresholds show in the summaries once they are next stored.</summary>
    public void TakeUp(ModelRecord model)
    {
        Model = model;
        if (Exists && model.Policy.Version > State.Serving.PolicyVersion)
        {
            Record(new PolicyChanged(model.Policy.Version, model.Policy.Policy));
            NextWatch = default;
        }
    }

    /// <summary>Makes those of these cases that exist available to <see cref="Find"/>, and forgets the ones fetched before.</summary>
    public async ValueTask Fetch(IReadOnlyCollection<string> ids)
    {
        await Commit();
        Forget();
        if (Exists && ids.Count > 0)
        {
            foreach (var record in await Services.Database.FindCases(Row.Id, ids))
            {
                var stored = StoredCase.FromBytes(record);
                cases[stored.Served.Id] = stored;
            }
        }
    }

    public void Forget() => cases = cases.Count == 0 ? cases : [];

    public StoredCase? Find(string id) => cases.GetValueOrDefault(id);

    public void Record(Entry entry)
    {
        State.Apply(entry);
        unstored.Add(entry);
        entries.Add(entry);
    }

    public void Record(Entry entry, StoredCase stored)
    {
        Record(entry);
        cases[stored.Served.Id] = stored;
        changed.Add(stored.Served.Id);
        NextDue = Ticks.Earlier(NextDue, stored.Due(Model.Design) ?? DateTime.MaxValue);
    }

    /// <summary>Adds a statement to the same commit as the entries recorded so far.</summary>
    public void With(Func<DbConnection, Task> extra) => extras.Add(extra);

    public async ValueTask Commit()
    {
        if (entries.Count == 0)
        {
            return;
        }

        var journalRow = JournalRow.Of(State.Sequence - entries.Count + 1, State.Hash, entries);
        var rows = new List<CaseRow>(changed.Count);
        foreach (var id in changed)
        {
            rows.Add(cases[id].ToRow(Model.Design));
        }

        var wakeAt = Row.Behind ? (long?)null : (Now + (3 * Services.Options.RoundInterval)).Ticks;
        var write = new SiteWrite(Row.Id, journalRow.Sequence, journalRow.Bytes, journalRow.Hash, rows, wakeAt, extras);
        (State.Hash, entries, extras, changed) = (journalRow.Hash, [], [], []);
        await Services.Database.Append(write);
        row = Row.Behind ? row : Row with { Behind = true };
    }

    /// <summary>Stores the status, share and summaries, and says when the site next has work of its own.</summary>
    public async Task StoreSummaries()
    {
        await Commit();
        var rebuild = Row.Thresholds != Model.Thresholds;
        if (rebuild)
        {
            unstored = new MonthlySummaries(Model.Design);
            await foreach (var journalRow in Journal.After(0))
            {
                foreach (var (_, entry) in journalRow.Entries())
                {
                    unstored.Add(entry);
                }
            }
        }

        var wakeAt = State.Importing ? DateTime.MaxValue : Ticks.Earlier(NextDue, NextWatch);
        wakeAt = State.NeedsRelearning ? Ticks.Earlier(wakeAt, Now + Services.Options.RoundInterval) : wakeAt;
        await SiteTable.Store(
            Services.Database,
            Row,
            new(
                State.Sequence,
                this.Status(),
                State.Learner.Share(),
                Model.Thresholds,
                wakeAt == DateTime.MaxValue ? null : wakeAt,
                unstored.Months,
                rebuild
            )
        );
        row = Row with { Summarised = State.Sequence, Thresholds = Model.Thresholds, Behind = State.NeedsRelearning };
        unstored = new MonthlySummaries(Model.Design);
    }

    /// <summary>A crash can leave a site's row with no journal. There is nothing to wake it for.</summary>
    public Task StoreNothing() => row is null ? Task.CompletedTask : SiteTable.StopWaking(Services.Database, row.Id);

    // A snapshot is written only after the summaries, so the tail after it holds all that they lack.
    private async Task Recover(byte[] snapshot)
    {
        try
        {
            if (snapshot.Length > 0)
            {
                State.Restore(snapshot);
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException or FormatException or ArgumentException)
        {
            Log.SnapshotUnreadable(Services.Logger, Key.ToString(), error);
            State = new SiteState(Model.Design, Key);
        }

        await foreach (var journalRow in Journal.After(State.Sequence))
        {
            if (journalRow.Sequence != State.Sequence + 1 || !journalRow.Follows(State.Hash))
            {
                throw new InvalidDataException(
                    $"The journal's hash chain breaks at entry {journalRow.Sequence}. Run `revisiongrid verify`."
                );
            }

            foreach (var (sequence, entry) in journalRow.Entries())
            {
                State.Apply(entry);
                if (sequence > Row.Summarised)
                {
                    unstored.Add(entry);
                }
            }

            State.Hash = journalRow.Hash;
        }
    }

    private RevisionGridException Missing() =>
        RevisionGridException.NotFound("site", $"The model '{Model.Name}' has no site '{Key.Site}'.");
}
