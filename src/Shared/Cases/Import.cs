namespace RevisionGrid;

/// <summary>Part of a history, sorted by time. Chunks are sent in order from offset 0.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ImportChunk")]
internal sealed record ImportChunk
{
    /// <summary>Identifies the whole history, so that a rerun is told from another file.</summary>
    [Id(0)]
    public required string Fingerprint { get; init; }

    [Id(1)]
    public required long Offset { get; init; }

    [Id(2)]
    public bool Last { get; init; }

    [Id(3)]
    public required IReadOnlyList<ImportCase> Cases { get; init; }

    /// <summary>All of a history's events come before its first case. Each counts as a row, in offsets and progress.</summary>
    [Id(4)]
    public IReadOnlyList<EventRequest>? Events { get; init; }

    /// <summary>Required in the first chunk if the model already has sites.</summary>
    [Id(5)]
    public string? Reason { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.ImportCase")]
internal sealed record ImportCase
{
    [Id(0)]
    public string? Site { get; init; }

    [Id(1)]
    public required string Id { get; init; }

    [Id(2)]
    public required double Score { get; init; }

    [Id(3)]
    public DateTimeOffset? Time { get; init; }

    [Id(4)]
    public IReadOnlyDictionary<string, CaseValue>? Values { get; init; }

    [Id(5)]
    public int? Outcome { get; init; }

    [Id(6)]
    public bool Treated { get; init; }

    /// <summary>Without a horizon, a stay's outcome goes on its first score.</summary>
    [Id(7)]
    public string? Episode { get; init; }
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.ImportProgress")]
internal sealed record ImportProgress
{
    /// <summary>How many rows are in. If this is not the end of the chunk just sent, start again from offset 0.</summary>
    [Id(0)]
    public long Rows { get; init; }

    [Id(1)]
    public bool Done { get; init; }
}
