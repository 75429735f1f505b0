namespace RevisionGrid.Figures;

/// <summary>The figures on the pages. Every call checks the caller, and confines them to their site if they have one.</summary>
internal interface IFigures
{
    /// <summary>Each model over its latest twelve months.</summary>
    Task<IReadOnlyList<Overview>> Organisation(Caller caller);

    Task<Overview> Overview(Caller caller, Scope scope);

    Task<Accuracy> Accuracy(Caller caller, Scope scope);

    /// <summary>The period cut in four. Empty if it has fewer than four months of outcomes.</summary>
    Task<IReadOnlyList<Accuracy>> FourPeriods(Caller caller, Scope scope);

    Task<IReadOnlyList<SubgroupRow>> Subgroups(Caller caller, Scope scope);

    /// <summary>The whole history, whatever the period.</summary>
    Task<Trend> Trend(Caller caller, Scope scope);

    /// <summary>Each site's intercept and slope at the end of each month.</summary>
    Task<IReadOnlyList<SitePath>> Paths(Caller caller, string model);

    /// <summary>It has no weeks unless the method follows a tide, and two sites have outcomes.</summary>
    Task<TideView> Tide(Caller caller, string model);

    Task<SiteLearning> Learning(Caller caller, string model, string site);

    /// <summary>Over the stays that began in the period. Null if the model has no episodes, or no cases.</summary>
    Task<WardFigures?> Ward(Caller caller, Scope scope);

    Task<FeedHealth> Feed(Caller caller, Scope scope);

    Task<ReportView> Report(Caller caller, Scope scope);
}

/// <summary>A model, or one of its sites, over months written as 2025-01. With neither end given, the model's latest twelve.</summary>
internal sealed record Scope(string Model, string? Site = null, string? From = null, string? To = null);
