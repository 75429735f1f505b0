using System.Data.Common;
using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A site's state, and the write that will make the latest changes to it durable. Every change is recorded here.</summary>
internal sealed class SiteLedger(SiteServices services, GrainKey key, ModelRecord model, SiteRow? row)
{
    private List<Entry> entries = [];
    private List<Func<DbConnection, Task>> extras = [];
    private Dictionary<string, StoredCase> cases = [];
    private HashSet<string> changed = [];
    private FetchedEpisodes? episodes;

    public GrainKey Key => key;
    public Database Database => services.Database;
    public DateTime Now => services.Options.Now;
    public ModelRecord Model { get; private set; } = model;
    public Designs Designs => Model.Designs;

    /// <summary>The version that answers new cases. A site that has yet to start will take the latest.</summary>
    public int Version => Exists ? State.Version : Model.Version;

    /// <summary>Of that version. A case that has been answered has its own: see <see cref="Designs.Of"/>.</summary>
    public RevisionModel Design => Designs[Version];
    public SiteState State { get; set; } = new(model.Designs, key);

    /// <summary>What the entries after the stored summaries add to them.</summary>
    public MonthlySummaries Unsummarised { get; set; } = new(model.Designs);

    /// <summary>No case falls due before this.</summary>
    public DateTime NextDue { get; set; } = DateTime.MaxValue;

    /// <summary>Null unless outcomes that are due are being held back.</summary>
    public Waiting? Waiting { get; set; }

    /// <summary>A site is created by its first case.</summary>
    public bool Exists => State.Sequence > 0;

    public SiteStanding Standing { get; set; }

    public bool HasRow => row is not null;

    public SiteRow Row
    {
        get => row ?? throw Missing();
        set => row = value;
    }

    public Subject Subject => Model.Subject(Row.Name);
    public SiteJournal Journal => new(Database, Row.Id, key);
    public CaseIndex Cases => new(Journal, Designs);
    public EpisodeIndex EpisodeRows => new(Journal, Designs);
    public FetchedEpisodes Episodes => episodes ??= new(this);

    /// <summary>How far the site is known to have committed. Null while it has no journal.</summary>
    public SiteMark? Committed { get; private set; }

    public SiteLedger Existing() => Exists ? this : throw Missing();

    /// <summary>
    /// Applies the journal after the state. A snapshot is never later than the summaries, so that holds all that they lack.
    /// </summary>
    public async Task ReplayTail()
    {
        await foreach (var journalRow in Journal.After(State.Sequence))
        {
            foreach (var (sequence, entry) in journalRow.Entries())
            {
                State.Apply(entry);
                if (sequence > Row.Summarised)
                {
                    Unsummarised.Add(entry);
                }
            }

            State.Hash = journalRow.Hash;
        }

        Committed = Exists ? SiteMark.Of(State) : null;
    }

    /// <summary>Changed thresholds show in the summaries once they are next stored.</summary>
    /// <returns>Whether the policy changed.</returns>
    public bool UseDefinition(ModelRecord definition)
    {
        Model = definition;
        State.Designs = Unsummarised.Designs = definition.Designs;

        // The model may have been deleted, and another defined under its name.
        State = Exists ? State : new(definition.Designs, key);
        var isNewPolicy = Exists && Model.Policy.Version > State.Serving.PolicyVersion;
        if (isNewPolicy)
        {
            RecordPolicy();
        }

        return isNewPolicy;
    }

    public void RecordPolicy() => Record(new PolicyChanged(Model.Policy.Version, PolicyRules.ForSite(Model.Policy.Policy)));

    /// <summary>Refuses a call about a case that names another site than this grain's.</summary>
    public void CheckName(string? name)
    {
        var isOwn = name is null || name == key.Site || (Exists && name == Row.Name) || Names.Fold(Names.Check(name, "site")) == key.Site;
        if (!isOwn)
        {
            throw RevisionGridException.Invalid("site", $"The request names the site '{name}', but was sent to the grain of '{key.Site}'.");
        }
    }

    /// <summary>A harm alarm or a correction may have overtaken a proposal since the approver's call read it.</summary>
    public async Task RequireOpen(Act act)
    {
        if (act.Proposal is { } id)
        {
            await Commit();
            var (proposal, _) = await Database.Read(connection => ProposalTable.Get(connection, key.Tenant, id));
            if (proposal.Status is not ProposalStatus.Open)
            {
                throw ProposalTable.Closed(proposal);
            }
        }
    }

    public void RefuseWhileImporting()
    {
        if (State.Importing)
        {
            throw SiteTable.ImportUnfinished(Model);
        }
    }

    /// <summary>Makes those of these cases that exist available to <see cref="Find"/>, and forgets the ones fetched before.</summary>
    public async ValueTask Fetch(IReadOnlyCollection<string> ids)
    {
        await Commit();
        Forget();
        if (Exists && ids.Count > 0)
        {
            foreach (var stored in await Cases.Find(ids))
            {
                cases[stored.Served.Id] = stored;
            }
        }
    }

    public void Forget() => (cases, episodes) = (cases.Count == 0 ? cases : [], null);

    /// <summary>Makes a case available to <see cref="Find"/>, unless it already is, and so may have changed since it was stored.</summary>
    public void Hold(StoredCase stored) => cases.TryAdd(stored.Served.Id, stored);

    /// <summary>Forgets a case that has been committed.</summary>
    public void Release(string id) => cases.Remove(id);

    /// <summary>A case that the site is known to have, although no call named it.</summary>
    public async ValueTask<StoredCase> Load(string id)
    {
        (Find(id) is null ? await Cases.Find([id]) : []).ForEach(Hold);
        return Case(id);
    }

    public async ValueTask<StoredCase> CaseAt(long entry) =>
        (await Existing().Journal.CasesAt([entry])).TryGetValue(entry, out var served)
            ? await Load(served.Id)
            : throw RevisionGridException.NotFound(
                "entry",
                $"Entry {entry} of the site's journal is not a case, or has been erased or has expired."
            );

    public StoredCase? Find(string id) => cases.GetValueOrDefault(id);

    public StoredCase Case(string id) =>
        Find(Names.Check(id, "id", Limits.IdLength))
        ?? throw RevisionGridException.NotFound("id", $"No prediction with this id was made at the site '{row?.Name ?? key.Site}'.");

    public void Record(Entry entry)
    {
        State.Apply(entry);
        Unsummarised.Add(entry);
        episodes?.Apply(State.Sequence, entry);
        entries.Add(entry);
    }

    /// <summary>Records an entry about a case, and returns the case as it leaves it.</summary>
    public StoredCase Record(Entry entry, StoredCase? before)
    {
        var stored = StoredCase.After(before, entry);
        Record(entry);
        cases[stored.Served.Id] = stored;
        changed.Add(stored.Served.Id);
        NextDue = Ticks.Earlier(NextDue, stored.Due(Designs) ?? DateTime.MaxValue);
        return stored;
    }

    /// <summary>Adds a statement to the same commit as the entries recorded so far.</summary>
    public void With(Func<DbConnection, Task> extra) => extras.Add(extra);

    public async ValueTask Commit()
    {
        if (entries.Count == 0)
        {
            return;
        }

        var journalRows = JournalRow.OfCommit(State.Sequence - entries.Count + 1, State.Hash, entries);
        var rows = new List<CaseRow>(changed.Count);
        foreach (var id in changed)
        {
            rows.Add(cases[id].ToRow(Designs));
        }

        var wakeAt = Row.Behind ? (long?)null : (Now + (3 * services.Options.RoundInterval)).Ticks;
        var write = new SiteWrite(Row.Id, journalRows, Committed?.Head.Hash ?? [], rows, wakeAt, extras)
        {
            Episodes = episodes?.TakeChanged() ?? [],
        };
        (State.Hash, entries, extras, changed) = (journalRows[^1].Hash, [], [], []);
        await Database.Append(write);
        Committed = SiteMark.Of(State);
        row = Row.Behind ? row : Row with { Behind = true };
    }

    private RevisionGridException Missing() =>
        RevisionGridException.NotFound("site", $"The model '{Model.Name}' has no site '{key.Site}'.");
}
