namespace RevisionGrid.CaseFiles;

/// <summary>What a file is read for, which decides the columns it needs.</summary>
internal enum FileUse
{
    History,
    Baseline,
    Predictions,
    Outcomes,
}

internal sealed record ReadOptions
{
    public FileUse Use { get; init; }

    /// <summary>Whether a history keeps its ids, which an import needs and a replay does not.</summary>
    public bool KeepIds { get; init; }

    /// <summary>Whether the choices were made for another file, so that a chosen column may be absent from this one.</summary>
    public bool IsSecondFile { get; init; }

    /// <summary>For a file of outcomes, which is read without a model: whether its spec has <c>assumeNoEvent</c>.</summary>
    public bool AssumesNoEvent { get; init; }

    /// <summary>For a file of outcomes: whether one may be sent by episode, as under a spec with episodes and no horizon.</summary>
    public bool MayBeByEpisode { get; init; }

    /// <summary>A history's events, read beforehand. With them it needs no outcome column.</summary>
    public EventFile? Events { get; init; }

    /// <summary>Gets the skipped rows as CSV, each with its number and reason.</summary>
    public TextWriter? Skipped { get; init; }

    /// <summary>Called now and then with the rows read and the most there can be.</summary>
    public Action<int, int>? Progress { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public CancellationToken Stop { get; init; }
}
