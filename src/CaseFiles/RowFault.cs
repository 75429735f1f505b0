namespace RevisionGrid.CaseFiles;

/// <summary>Why one row cannot be used. It is a value and not an exception, because a file may have millions to skip.</summary>
/// <param name="Column">Negative if the fault is the whole row's.</param>
internal sealed record RowFault(int Column, string Cause);
