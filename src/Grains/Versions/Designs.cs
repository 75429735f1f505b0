using RevisionGrid.Revision;

namespace RevisionGrid.Grains;

/// <summary>
/// The design of each version of a model. A case is read, falls due and is measured under the design of the version that answered it.
/// Every design has the model's present thresholds, so that the figures of all versions can be added up.
/// </summary>
internal sealed class Designs
{
    private readonly RevisionModel[] designs;

    /// <param name="versions">In order, from version 1.</param>
    public Designs(IReadOnlyList<ModelVersion> versions, IReadOnlyList<double> thresholds)
    {
        Versions = versions;
        designs = [.. versions.Select(version => new RevisionModel(version.Spec with { Thresholds = thresholds }))];
    }

    /// <summary>Of a model that has one version.</summary>
    public Designs(ModelSpec spec)
        : this([VersionTable.First(spec, default)], spec.Thresholds) { }

    public IReadOnlyList<ModelVersion> Versions { get; }

    public IReadOnlyList<RevisionModel> All => designs;

    public RevisionModel Latest => designs[^1];

    public RevisionModel this[int version] => designs[IndexOf(version)];

    /// <summary>Whether the error says that these designs were read before a version that the data names.</summary>
    public static bool AreStale(RevisionGridException error) => error is { Kind: ErrorKind.Unavailable, Field: "version" };

    public RevisionModel Of(ServedCase served) => this[served.Version];

    public int LineOf(int version) => Versions[IndexOf(version)].Line;

    /// <summary>Whether the two take scores from one source, and so learn from each other's cases.</summary>
    public bool ShareLine(int one, int other) => one == other || LineOf(one) == LineOf(other);

    /// <summary>Whether the same outcomes give both the same learner, so that what a site adopted under one holds for the other.</summary>
    public bool LearnAlike(int one, int other)
    {
        string Arithmetic(int version) => SpecJson.Write(this[version].Spec with { OutcomeWindowDays = 36_500, AssumeNoEvent = false });
        return one == other || (ShareLine(one, other) && Arithmetic(one) == Arithmetic(other));
    }

    /// <summary>The latest design up to a version that has some property; failing that, the version's own.</summary>
    public RevisionModel LatestWith(int version, Predicate<RevisionModel> has) =>
        Array.FindLastIndex(designs, IndexOf(version), has) is >= 0 and var found ? designs[found] : this[version];

    private int IndexOf(int version) =>
        version >= 1 && version <= designs.Length
            ? version - 1
            : throw new RevisionGridException(
                ErrorKind.Unavailable,
                "version",
                $"Stored data names version {version}, which the model did not have when this call began. Repeat the call."
            );
}
