namespace RevisionGrid;

/// <summary>A case to revise. Repeating it returns the first answer; the same id with other content is a conflict.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.PredictionRequest")]
public sealed record PredictionRequest
{
    /// <summary>Required over HTTP. In a grain call it only gives a new site the spelling of its name.</summary>
    [Id(0)]
    public string? Site { get; init; }

    /// <summary>A pseudonym, unique within the model and site, of up to 200 characters.</summary>
    [Id(1)]
    public required string Id { get; init; }

    /// <summary>The original model's score, on the spec's scale.</summary>
    [Id(2)]
    public required double Score { get; init; }

    /// <summary>Defaults to now.</summary>
    [Id(3)]
    public DateTimeOffset? Time { get; init; }

    /// <summary>The challengers and variables that the spec names.</summary>
    [Id(4)]
    public IReadOnlyDictionary<string, CaseValue>? Values { get; init; }

    /// <summary>The stay that this is one score of. Required if the spec has episodes, and otherwise refused.</summary>
    [Id(5)]
    public string? Episode { get; init; }
}

/// <summary>The answer for a case. All risks are probabilities, whatever the scale of the score.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.Prediction")]
public sealed record Prediction
{
    [Id(0)]
    public required string Site { get; init; }

    [Id(1)]
    public required string Id { get; init; }

    /// <summary>The one to use: what the site's mode serves, within the policy's limits.</summary>
    [Id(2)]
    public double Risk { get; init; }

    /// <summary>With <see cref="Upper"/>, the 95% interval of the revision behind the risk, widened to contain the risk.</summary>
    [Id(3)]
    public double Lower { get; init; }

    [Id(4)]
    public double Upper { get; init; }

    [Id(5)]
    public double Original { get; init; }

    /// <summary>What the site's learner said, served or not.</summary>
    [Id(6)]
    public double Revised { get; init; }

    [Id(7)]
    public SiteMode Mode { get; init; }

    /// <summary>The limit of the policy that changed the risk, if one did.</summary>
    [Id(8)]
    public PolicyLimit? LimitedBy { get; init; }

    /// <summary>The version of the model that answered.</summary>
    [Id(9)]
    public int Version { get; init; } = 1;

    /// <summary>Set if the case was answered, but looks like a mistake.</summary>
    [Id(10)]
    public string? Warning { get; init; }
}

public enum PolicyLimit
{
    MinOutcomes,
    MaxLogOddsShift,

    /// <summary>The site's feed looks broken, so it serves what it had learned before that. The score itself may be wrong.</summary>
    BrokenFeed,
}
