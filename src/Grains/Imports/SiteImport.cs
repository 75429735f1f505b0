namespace RevisionGrid.Grains;

/// <summary>
/// One of: adopt <paramref name="Others"/>; predict <paramref name="Case"/>; take <paramref name="Event"/>; learn the case with this
/// <paramref name="Id"/>.
/// </summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ImportStep")]
internal readonly record struct ImportStep(string? Id, PlannedCase? Case, double[]? Others, NewEvent? Event = null);

[GenerateSerializer, Immutable, Alias("RevisionGrid.PlannedCase")]
internal sealed record PlannedCase(double Score, DateTime? Time, CaseValue[] Values, bool? Outcome, bool Treated, string? Episode);

/// <summary>The next steps of an import at one site. The same history always gives the same steps, so a rerun skips by number.</summary>
/// <param name="First">How many steps came before these.</param>
[GenerateSerializer, Immutable, Alias("RevisionGrid.SiteImport")]
internal sealed record SiteImport(string Name, long First, ImportStep[] Steps, bool Last);
