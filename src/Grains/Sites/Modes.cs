using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>How a site's revisions are stored, and which of them it serves.</summary>
internal static class Modes
{
    private const int PreviewCases = 1000;

    public static int CutRevision(this OpenSite site, DateTime time)
    {
        var cut = new RevisionCut(site.State.LastCut.Revision + 1, Ticks.Later(time, site.State.LastCut.Time));
        site.Record(cut);
        site.With(RevisionTable.Insert(site.Row.Id, cut, site.State.Learner));
        return cut.Revision;
    }

    /// <summary>Cuts a revision if the learner has moved and enough time has passed, or if its outcomes have grown by a tenth and at least 100.</summary>
    public static void CutIfDue(this OpenSite site, DateTime time, TimeSpan interval)
    {
        var (_, cutAt, learnedThen) = site.State.LastCut;
        var since = site.State.Learner.Learned - learnedThen;
        if ((since != 0 && time - cutAt >= interval) || since >= Math.Max(100, learnedThen / 10))
        {
            site.CutRevision(time);
        }
    }

    public static async Task<ChangeResult> RequestMode(this OpenSite site, ModeChange change, Act act)
    {
        await site.Existing().Resolve(change.Mode, change.Revision);
        if (!site.State.Serving.Policy.SecondPerson || site.IsAlready(change.Mode, change.Revision))
        {
            await site.ApplyMode(change.Mode, change.Revision, act);
            return new() { Status = ChangeStatus.Applied };
        }

        // The second person approves the learner as it stands now, not as it will be by then.
        var revision = change.Mode is SiteMode.Frozen ? change.Revision ?? site.CutRevision(site.Now) : (int?)null;
        await site.Commit();
        return await ProposalTable.Request(site.Services.Database, site.Subject, act, proposal =>
            proposal with
            {
                Mode = change.Mode,
                Revision = revision,
            }
        );
    }

    public static async Task ApplyMode(this OpenSite site, SiteMode mode, int? revision, Act act)
    {
        if (act.Proposal is { } id)
        {
            // A harm alarm or a correction may have overtaken the proposal since the approver's call read it.
            await site.Commit();
            var (proposal, _) = await site.Services.Database.Read(connection => ProposalTable.Get(connection, site.Key.Tenant, id));
            if (proposal.Status is not ProposalStatus.Open)
            {
                throw ProposalTable.Closed(proposal);
            }
        }

        var learner = await site.Resolve(mode, revision);
        if (site.Exists && !site.IsAlready(mode, revision))
        {
            site.Switch(mode, revision, learner, act);
            await site.StoreSummaries();
        }
    }

    public static void Switch(this OpenSite site, SiteMode mode, int? revision, double[] learner, Act act)
    {
        var (before, subject, cut) = (site.State.Serving, site.Subject, site.CutRevision(act.Time));
        var change = new ModeChanged(act.Time, mode, mode is SiteMode.Frozen ? revision ?? cut : 0, learner);
        site.Record(change);
        site.With(RevisionTable.Insert(site.Row.Id, site.State.Sequence, change));
        var detail = $"From {Describe(before)} to {Describe(site.State.Serving)}. The learner was stored as revision {cut}.";
        site.With(async connection =>
        {
            await ProposalTable.Supersede(connection, subject, act, _ => true);
            await AuditTable.Append(connection, subject, act, "mode.changed", detail);
        });
    }

    public static async Task<Func<Task<ModePreview>>> Preview(this OpenSite site, SiteMode mode, int? revision)
    {
        var saved = await site.Existing().Resolve(mode, revision);
        var (model, journal, learner) = (site.Model.Design, site.Journal, site.State.Learner.Clone());
        var serving = site.State.Serving with { Mode = mode, Frozen = saved.Length == 0 ? null : SiteLearner.Load(model, saved) };
        return async () => Compare(model, serving, learner, await journal.Latest<Predicted>(PreviewCases));
    }

    private static ModePreview Compare(RevisionModel model, Serving serving, SiteLearner learner, List<Predicted> cases)
    {
        var z = new double[model.Dimension];
        var pairs = cases
            .Select(entry => new RiskPair
            {
                Served = entry.Case.Answer.Risk,
                Previewed = serving.Answer(learner, entry.Case.Observe(model).Risks(model, z).Original, z).Risk,
            })
            .ToList();
        return new()
        {
            Cases = pairs.Count,
            MeanServed = pairs.Average(pair => (double?)pair.Served),
            MeanPreviewed = pairs.Average(pair => (double?)pair.Previewed),
            MeanAbsoluteChange = pairs.Average(pair => (double?)Math.Abs(pair.Previewed - pair.Served)),
            LargestChange = pairs.Max(pair => (double?)Math.Abs(pair.Previewed - pair.Served)),
            Thresholds = model
                .Spec.Thresholds.Select(threshold => new FlagPreview
                {
                    Threshold = threshold,
                    FlaggedServed = pairs.Count(pair => pair.Served >= threshold),
                    FlaggedPreviewed = pairs.Count(pair => pair.Previewed >= threshold),
                    NewlyFlagged = pairs.Count(pair => pair.Previewed >= threshold && pair.Served < threshold),
                    NoLongerFlagged = pairs.Count(pair => pair.Previewed < threshold && pair.Served >= threshold),
                })
                .ToList(),
            Risks = pairs,
        };
    }

    /// <summary>The learner that a mode would freeze, or nothing for another mode.</summary>
    private static async Task<double[]> Resolve(this OpenSite site, SiteMode mode, int? revision)
    {
        PolicyRules.CheckMode(mode, revision);
        if (revision is not { } number)
        {
            return mode is SiteMode.Frozen ? site.State.Learner.Save() : [];
        }

        await site.Commit();
        return await RevisionTable.Learner(site.Services.Database, site.Row.Id, number)
            ?? throw RevisionGridException.NotFound(
                "revision",
                $"The site has no revision {number}. Its revisions run from 1 to {site.State.LastCut.Revision}."
            );
    }

    // Freezing a frozen site without naming a revision leaves it be, so that freezing a whole model undoes no rollback.
    private static bool IsAlready(this OpenSite site, SiteMode mode, int? revision) =>
        site.State.Serving.Mode == mode && (revision is null || revision == site.State.Serving.Revision);

    private static string Describe(Serving serving) =>
        serving.Mode is SiteMode.Frozen ? $"frozen at revision {serving.Revision}" : ContractJson.Name(serving.Mode);
}
