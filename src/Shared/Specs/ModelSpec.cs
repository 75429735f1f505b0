using System.Text.Json.Serialization;

namespace RevisionGrid;

/// <summary>How a model's score is revised. Every key has a default, so an empty spec is valid.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.ModelSpec"), JsonConverter(typeof(SpecConverter))]
public sealed record ModelSpec
{
    [Id(0)]
    public RevisionMethod Method { get; init; } = RevisionMethod.Auto;

    /// <summary>MarBLR only: the chance of a shift at each step.</summary>
    [Id(1)]
    public double Alpha { get; init; } = 0.01;

    /// <summary>MarBLR only: the size of a shift.</summary>
    [Id(2)]
    public double Delta2 { get; init; } = 0.003;

    /// <summary>MarBLR and BLR only: outcomes per step. An unfinished batch waits.</summary>
    [Id(3)]
    public int BatchSize { get; init; } = 1;

    /// <summary>Names of further scores to ensemble with the original.</summary>
    [Id(4)]
    public IReadOnlyList<string> Challengers { get; init; } = [];

    [Id(5)]
    public IReadOnlyList<VariableSpec> Variables { get; init; } = [];

    /// <summary>Null for the default prior, under which a revision starts as the original model.</summary>
    [Id(6)]
    public PriorSpec? Prior { get; init; }

    /// <summary>MarBLR and BLR with baseline data only.</summary>
    [Id(7)]
    public RegretBudget? RegretBudget { get; init; }

    /// <summary>An outcome is learned and measured no earlier than this long after its case's time.</summary>
    [Id(8)]
    public double OutcomeWindowDays { get; init; }

    /// <summary>Whether a case with no outcome when its window closes counts as 0. Needs a window.</summary>
    [Id(9)]
    public bool AssumeNoEvent { get; init; }

    /// <summary>If false, outcomes marked treated are stored and counted, but neither learned nor measured.</summary>
    [Id(10)]
    public bool LearnFromTreated { get; init; } = true;

    /// <summary>Auto and hierarchical only: whether sites learn from each other.</summary>
    [Id(11)]
    public bool ShareAcrossSites { get; init; } = true;

    /// <summary>The scale of the score and of the challengers.</summary>
    [Id(12)]
    public ScoreScale ScoreScale { get; init; } = ScoreScale.Probability;

    /// <summary>Scores are clamped to [floor, 1 - floor] before the logit.</summary>
    [Id(13)]
    public double ScoreFloor { get; init; } = 1e-6;

    /// <summary>Risks at which clinicians act, as probabilities.</summary>
    [Id(14)]
    public IReadOnlyList<double> Thresholds { get; init; } = [];

    /// <summary>Null if each score is a case of its own.</summary>
    [Id(15)]
    public EpisodeSpec? Episodes { get; init; }

    /// <summary>Whether a score can be corrected in part of its range. Null means true under hierarchical, and otherwise false.</summary>
    [Id(16)]
    public bool? Bend { get; init; }
}

public enum RevisionMethod
{
    Auto,
    Marblr,
    Blr,
    Hierarchical,
}

public enum ScoreScale
{
    Probability,
    Percent,
    Logit,
}

public enum VariableUse
{
    Adjust,
    Recalibrate,
    Monitor,
}

/// <summary>A patient variable: a number with a center and scale, or a category with levels.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.VariableSpec")]
public sealed record VariableSpec
{
    [Id(0)]
    public required string Name { get; init; }

    [Id(1)]
    public double? Center { get; init; }

    [Id(2)]
    public double? Scale { get; init; }

    [Id(3)]
    public IReadOnlyList<string>? Levels { get; init; }

    [Id(4)]
    public VariableUse Use { get; init; } = VariableUse.Adjust;
}

/// <summary>A Gaussian over the coefficients, in the order of the features.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.PriorSpec")]
public sealed record PriorSpec
{
    [Id(0)]
    public required IReadOnlyList<double> Mean { get; init; }

    [Id(1)]
    public required IReadOnlyList<IReadOnlyList<double>> Covariance { get; init; }
}

/// <summary>Narrows the prior until the Type I bound over that many cases is at most that fraction of the locked model's loss.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.RegretBudget")]
public sealed record RegretBudget
{
    [Id(0)]
    public required double Fraction { get; init; }

    [Id(1)]
    public required long Cases { get; init; }
}
