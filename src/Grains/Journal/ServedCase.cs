using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>A case and its answer. It never changes.</summary>
/// <param name="Values">In the order of the model's inputs.</param>
/// <param name="Means">The coefficients behind the answer, which explain it.</param>
internal sealed record ServedCase(
    string Id,
    long Sequence,
    DateTime Time,
    bool TimeGiven,
    DateTime RecordedAt,
    bool Imported,
    double Score,
    CaseValue[] Values,
    Answer Answer,
    double[] Means
)
{
    public string? Episode { get; init; }

    /// <summary>The version of the model that answered it, under whose spec its score and values are read.</summary>
    public int Version { get; init; } = 1;

    /// <summary>Whether its time was a year or more before the site's latest case.</summary>
    public bool IsFarBack { get; init; }

    public string? Warning => IsFarBack ? FarTimes.Warning : null;

    public double[] Inputs(RevisionModel model)
    {
        double[] inputs = Values.Length == 0 ? [] : new double[Values.Length];
        model.Encode(Values, inputs);
        return inputs;
    }

    /// <param name="model">Of the case's own version.</param>
    public Observation Observe(RevisionModel model)
    {
        var inputs = Inputs(model);
        return new(Sequence, Time, Score, inputs, Answer.Revised, Answer.Risk)
        {
            Version = Version,
            Values = model.HasUnknownLevel(inputs) ? Values : null,
        };
    }
}
