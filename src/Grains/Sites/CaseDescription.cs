using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A case or an episode as callers see it.</summary>
internal static class CaseDescription
{
    public static CaseDetails Describe(this StoredCase stored, Designs designs, string site)
    {
        var model = designs.Of(stored.Served);
        var (served, answer, outcome) = (stored.Served, stored.Served.Answer, stored.Outcome);
        return new()
        {
            Site = site,
            Id = served.Id,
            Time = served.Time,
            RecordedAt = served.RecordedAt,
            Sequence = served.Sequence,
            Imported = served.Imported,
            Score = served.Score,
            Values = model.InputNames.Zip(served.Values).ToDictionary(),
            Risk = answer.Risk,
            Lower = answer.Lower,
            Upper = answer.Upper,
            Original = model.Original(served.Score),
            Revised = answer.Revised,
            Mode = answer.Mode,
            Revision = answer.Mode is SiteMode.Frozen ? answer.Revision : null,
            PolicyVersion = answer.PolicyVersion,
            LimitedBy = answer.LimitedBy,
            Outcome = outcome.IsKnown ? Convert.ToInt32(outcome.Event) : null,
            Status = outcome.Status,
            Treated = outcome.Treated,
            Assumed = outcome.IsKnown && outcome.Assumed,
            Corrected = outcome.Corrected,
            Contributions = Explain(served, model),
            Episode = served.Episode,
            Uncounted = outcome.Uncounted,
            Counted = outcome.Uncounted is null,
            Version = served.Version,
            Warning = served.Warning,
        };
    }

    public static async Task<EpisodeDetails> DescribeEpisode(this SiteLedger site, string name)
    {
        var episode = NewCase.CheckEpisode(site.EpisodeDesign(), EpisodeRules.CheckName(name))!;
        var (row, scores) = (await site.Episodes.Named(episode), await site.Episodes.Scores(episode));
        if (row.Sequence == 0)
        {
            throw RevisionGridException.NotFound("episode", $"The site '{site.Row.Name}' has had no score or event of this episode.");
        }

        return new()
        {
            Site = site.Row.Name,
            Episode = episode,
            Scores = scores.ConvertAll(score => score.Describe(site.Designs, site.Row.Name)),
            Events = row.State.Events.OrderBy(reported => reported.Time).ToList(),
        };
    }

    private static List<Contribution> Explain(ServedCase served, RevisionModel model)
    {
        var (answer, z) = (served.Answer, new double[model.Dimension]);
        var original = served.Observe(model).Risks(model, z).Original;
        var steps = model
            .FeatureNames.Select((name, i) => new Contribution { Name = name, LogOdds = (served.Means[i] - (i == 1 ? 1 : 0)) * z[i] })
            .ToList();
        if (model.Bends)
        {
            // Its four bumps overlap, and mean nothing one by one.
            steps =
            [
                .. steps.SkipLast(Bend.Names.Count),
                new() { Name = Bend.Key, LogOdds = steps.TakeLast(Bend.Names.Count).Sum(step => step.LogOdds) },
            ];
        }

        // A hold changes no risk by itself, but hides any limit of the policy that did.
        var isLimited = answer.LimitedBy is PolicyLimit.BrokenFeed ? answer.Risk != answer.Revised : answer.LimitedBy is not null;
        var reached = z[1] + steps.Sum(step => step.LogOdds);

        // A frozen revision's own risk is not kept when a limit changed it, so there the policy's step includes the averaging.
        if (answer is not { Mode: SiteMode.Frozen, LimitedBy: not null })
        {
            StepTo("uncertainty", LogOdds.Of(answer.Mode is SiteMode.Frozen ? answer.Risk : answer.Revised));
        }

        if (answer.Mode is SiteMode.Shadow || isLimited)
        {
            StepTo(answer.LimitedBy is null ? "mode" : "policy", answer.Risk == original ? z[1] : LogOdds.Of(answer.Risk));
        }

        return steps;

        void StepTo(string name, double logOdds)
        {
            steps.Add(new() { Name = name, LogOdds = logOdds - reached });
            reached = logOdds;
        }
    }
}
