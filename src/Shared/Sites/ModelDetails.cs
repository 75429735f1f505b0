namespace RevisionGrid;

[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelDetails")]
public sealed record ModelDetails
{
    [Id(0)]
    public required string Model { get; init; }

    [Id(1)]
    public required ModelSpec Spec { get; init; }

    [Id(2)]
    public required PolicyVersion Policy { get; init; }

    /// <summary>Whether an import is unfinished. Until it is finished, its sites take no live cases and no other site can start.</summary>
    [Id(3)]
    public bool Importing { get; init; }

    /// <summary>As each last reported.</summary>
    [Id(4)]
    public IReadOnlyList<SiteStatus> Sites { get; init; } = [];

    /// <summary>Sites that have yet to record a change to the model, and so are listed as they were before it.</summary>
    [Id(5)]
    public int SitesPending { get; init; }

    /// <summary>The number of the latest version, whose spec this is.</summary>
    [Id(6)]
    public int Version { get; init; } = 1;

    [Id(7)]
    public bool Archived { get; init; }

    /// <summary>They are not among the <see cref="Sites"/>.</summary>
    [Id(8)]
    public IReadOnlyList<string> RetiredSites { get; init; } = [];

    /// <summary>Each alias, with the site that it stands for.</summary>
    [Id(9)]
    public IReadOnlyDictionary<string, string> Aliases { get; init; } = new Dictionary<string, string>();
}

[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelListing")]
public sealed record ModelListing
{
    [Id(0)]
    public required string Model { get; init; }

    [Id(1)]
    public RevisionMethod Method { get; init; }

    [Id(2)]
    public int Sites { get; init; }

    [Id(3)]
    public DateTimeOffset CreatedAt { get; init; }

    [Id(4)]
    public bool Archived { get; init; }
}

public enum DefinitionResult
{
    Created,
    Unchanged,
    ThresholdsChanged,
}
