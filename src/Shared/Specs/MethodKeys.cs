namespace RevisionGrid;

/// <summary>The keys of a spec that only some methods take. <see cref="MethodDescription.Keys"/> says which.</summary>
internal static class MethodKeys
{
    public const string Alpha = "alpha";
    public const string Delta2 = "delta2";
    public const string BatchSize = "batchSize";
    public const string RegretBudget = "regretBudget";
    public const string ShareAcrossSites = "shareAcrossSites";

    private static readonly ModelSpec Defaults = new();

    private static readonly (string Key, Func<ModelSpec, ModelSpec> Reset)[] All =
    [
        (Alpha, spec => spec with { Alpha = Defaults.Alpha }),
        (Delta2, spec => spec with { Delta2 = Defaults.Delta2 }),
        (BatchSize, spec => spec with { BatchSize = Defaults.BatchSize }),
        (RegretBudget, spec => spec with { RegretBudget = Defaults.RegretBudget }),
        (ShareAcrossSites, spec => spec with { ShareAcrossSites = Defaults.ShareAcrossSites }),
    ];

    public static bool IsOne(string key) => All.Any(known => known.Key == key);

    /// <summary>Those that the spec has changed from their defaults.</summary>
    public static IEnumerable<string> SetIn(ModelSpec spec) => All.Where(known => known.Reset(spec) != spec).Select(known => known.Key);

    /// <summary>The spec with the default for each key that its method does not take.</summary>
    public static ModelSpec ResetUnused(ModelSpec spec)
    {
        var method = MethodDescription.Of(spec.Method);
        return All.Where(known => !method.Takes(known.Key)).Aggregate(spec, (kept, unused) => unused.Reset(kept));
    }
}
