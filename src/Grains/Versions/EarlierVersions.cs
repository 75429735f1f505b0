namespace RevisionGrid.Grains;

/// <summary>What one version needs to know, as it relearns, of the entries that a site wrote under other versions.</summary>
internal sealed class EarlierVersions(Designs designs, int version)
{
    private readonly bool[] alike = [.. designs.Versions.Select(other => designs.LearnAlike(other.Version, version))];

    // By the prediction's entry. In format 1 an outcome's entry lacks the text of a level that was unknown.
    private readonly Dictionary<long, CaseValue[]> withNewLevels = [];

    /// <summary>Whether totals that the site adopted under another version mean the same under this one.</summary>
    public bool KeepsAdoptionsOf(int served) => alike.ElementAtOrDefault(served - 1);

    /// <summary>Only version 1 can have been stored in format 1.</summary>
    public void Note(ServedCase served)
    {
        if (served.Version != 1 || version == 1 || !designs.ShareLine(1, version))
        {
            return;
        }

        var (own, other) = (designs[1], designs[version]);
        if (served.Observe(own) is { Values: not null } seen)
        {
            var withoutText = (seen with { Values = null }).InputsUnder(own, other);
            if (!seen.InputsUnder(own, other).SequenceEqual(withoutText))
            {
                withNewLevels[served.Sequence] = served.Values;
            }
        }
    }

    public Observation Complete(Observation seen) =>
        withNewLevels.TryGetValue(seen.Sequence, out var values) ? seen with { Values = values } : seen;
}
