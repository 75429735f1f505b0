using static System.FormattableString;

namespace RevisionGrid;

/// <summary>What specs, commands and pages need to know of a method. Its mathematics is its class in RevisionGrid.Revision.</summary>
internal sealed record MethodDescription
{
    private const string PaperPromise =
        "The bounds are proved for exact Bayesian updating with each step's outcomes known before the next step. "
        + "RevisionGrid approximates that updating, so they are a guide, not a guarantee.";

    private static readonly MethodDescription Auto = new()
    {
        Method = RevisionMethod.Auto,
        Label = "Auto",
        Keys = [MethodKeys.ShareAcrossSites],
        Explain = _ =>
            "each site weighs five experts, from one that never changes the model to one that expects sudden breaks, "
            + "by how well each has predicted there.",
        Experts =
            "Auto trusts whichever has predicted best here: locked never changes, network learns from other sites, "
            + "steady moves slowly, drift faster, and break expects sudden change.",
        BoundNeedsBaseline = false,
        Promise =
            "The Type I bound is proved for auto as it runs, on any sequence of cases, provided that a site learns no other outcome "
            + "and adopts nothing from the other sites between a prediction and its outcome. Auto has no Type II bound.",
    };

    private static readonly MethodDescription Hierarchical = Auto with
    {
        Method = RevisionMethod.Hierarchical,
        Label = "Hierarchical",
        Bends = true,
        Explain = _ =>
            "the network learns as one, so a change that reaches every site at once is followed from all their cases together. "
            + "Each site weighs six experts by how well each has predicted there.",
        Experts =
            "Hierarchical trusts whichever has predicted best here: locked never changes, common is what the other sites have found, "
            + "site adds this site's own cases to that, steady moves slowly and alone, drift faster, and break expects sudden change.",
        Promise =
            "The Type I bound is proved for hierarchical as it runs, on any sequence of cases, provided that a site learns no other "
            + "outcome and adopts nothing from the other sites between a prediction and its outcome. Hierarchical has no Type II bound.",
    };

    private static readonly MethodDescription Marblr = new()
    {
        Method = RevisionMethod.Marblr,
        Label = "MarBLR",
        Keys = [MethodKeys.Alpha, MethodKeys.Delta2, MethodKeys.BatchSize, MethodKeys.RegretBudget],
        Explain = spec =>
            Invariant($"each site corrects the score as outcomes arrive, and allows a {100 * spec.Alpha:0.############}% chance ")
            + Invariant($"at each step that the right correction has shifted (size {spec.Delta2:0.############})."),
        BoundNeedsBaseline = true,
        Promise = PaperPromise,
        ForATighterBound = "For a tighter bound, set a regretBudget in the spec, lower alpha or delta2, or use the auto method.",
    };

    private static readonly MethodDescription Blr = new()
    {
        Method = RevisionMethod.Blr,
        Label = "BLR",
        Keys = [MethodKeys.BatchSize, MethodKeys.RegretBudget],
        Explain = _ => "each site corrects the score as outcomes arrive, and supposes that the right correction never changes.",
        BoundNeedsBaseline = true,
        Promise = PaperPromise,
    };

    /// <summary>In the order offered to a user.</summary>
    public static IReadOnlyList<MethodDescription> All { get; } = [Auto, Marblr, Blr, Hierarchical];

    public required RevisionMethod Method { get; init; }

    /// <summary>As a spec spells it.</summary>
    public string Name => ContractJson.Name(Method);

    /// <summary>As a page spells it.</summary>
    public required string Label { get; init; }

    /// <summary>Which of <see cref="MethodKeys"/> it takes.</summary>
    public required IReadOnlyList<string> Keys { get; init; }

    /// <summary>Whether it has the <see cref="Bend"/> when the spec does not say.</summary>
    public bool Bends { get; init; }

    /// <summary>What it does under a spec, in plain words that follow its label and a colon.</summary>
    public required Func<ModelSpec, string> Explain { get; init; }

    /// <summary>What its experts are, in plain words; null if it has none.</summary>
    public string? Experts { get; init; }

    /// <summary>Whether its bound depends on the cases' features, and not on their number alone.</summary>
    public required bool BoundNeedsBaseline { get; init; }

    /// <summary>What has been proved of its regret bounds.</summary>
    public required string Promise { get; init; }

    /// <summary>Advice for when the bound is loose; null if there is none.</summary>
    public string? ForATighterBound { get; init; }

    /// <exception cref="RevisionGridException">There is no such method.</exception>
    public static MethodDescription Of(RevisionMethod method) =>
        All.FirstOrDefault(description => description.Method == method)
        ?? throw RevisionGridException.Invalid("method", $"method must be one of: {string.Join(", ", All.Select(known => known.Name))}.");

    /// <summary>Whether a key of the spec has any effect under this method.</summary>
    public bool Takes(string key) => Keys.Contains(key) || !MethodKeys.IsOne(key);

    /// <summary>Whether sites learn from each other under this spec.</summary>
    public static bool SitesShare(ModelSpec spec) => spec.ShareAcrossSites && Of(spec.Method).Takes(MethodKeys.ShareAcrossSites);
}
