namespace RevisionGrid.CaseFiles;

/// <summary>Settles the mode in which an import's sites start. It goes into the policy first, so no new site is ever in another.</summary>
internal static class StartingMode
{
    public const string Reason = "Chosen when the history was imported.";

    /// <summary>The policy to put in force before the import. Null if the present one will do.</summary>
    public static Policy? PolicyFor(ModelDetails model, CaseHistory history, SiteMode mode)
    {
        var (policy, name) = (model.Policy.Policy, ContractJson.Name(mode));
        var named = history.Cases.SiteNames.Select(Names.Fold).ToHashSet();
        if (
            model.Sites.Any(site => site.Mode != mode && named.Contains(Names.Fold(site.Site)))
            || (model.Importing && policy.NewSiteMode != mode)
        )
        {
            throw RevisionGridException.Conflict(
                "mode",
                $"The model '{model.Model}' already has sites that are not in {name} mode, and an import does not change a site's mode. "
                    + "Import in the mode that they are in, or change theirs first. An unfinished import keeps the mode that it began in."
            );
        }

        if (policy.NewSiteMode == mode)
        {
            return null;
        }

        return policy.SecondPerson
            ? throw RevisionGridException.Conflict(
                "mode",
                $"The policy of '{model.Model}' starts new sites in {ContractJson.Name(policy.NewSiteMode)} mode, and changing it needs "
                    + $"a second person. To import in {name} mode, have that term of the policy changed first."
            )
            : policy with
            {
                NewSiteMode = mode,
            };
    }

    /// <summary>A change that was only proposed would leave the sites to start in the old mode.</summary>
    public static void RequireApplied(ChangeResult result)
    {
        if (result.Status is not ChangeStatus.Applied)
        {
            throw RevisionGridException.Conflict(
                "mode",
                $"Proposal {result.Proposal} waits for a second person. Import once it is approved."
            );
        }
    }
}
