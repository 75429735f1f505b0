using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>What learning and measuring need of a case. An outcome's entry repeats it, so that the journal's tail stands alone.</summary>
/// <param name="Sequence">The prediction's entry.</param>
internal readonly record struct Observation(long Sequence, DateTime Time, double Score, double[] Inputs, double Revised, double Served)
{
    /// <summary>The version of the model that answered the case, under whose spec the inputs are encoded.</summary>
    public int Version { get; init; } = 1;

    /// <summary>The case's values, if a level among them is unknown. The inputs lose its text, and a later version may know it.</summary>
    public CaseValue[]? Values { get; init; }

    /// <summary>Fills in the features, and returns the risks as they were before the outcome was known.</summary>
    public CaseRisks Risks(RevisionModel model, Span<double> z)
    {
        model.Features(Score, Inputs, z);
        return new(model.Original(Score), model.Locked(z), Revised, Served);
    }
}
