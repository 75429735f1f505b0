namespace RevisionGrid.CaseFiles;

/// <summary>Why one row cannot be used. It is a value and not an exception, because a file may have millions to skip.</summary>
/// <param name="Column">Negative if the fault is the whole row's.</param>
internal sealed record RowFault(int Column, string Cause)
{
    /// <summary>Sentences that are offered in place of skipping the row.</summary>
    public Func<string>? Remedy { get; init; }

    /// <summary>The choice that settles the matter.</summary>
    public string Field { get; init; } = "skip-invalid";
}
