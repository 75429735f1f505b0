using static System.FormattableString;

namespace RevisionGrid.Revision;

/// <summary>
/// A variable, by its place among the inputs, and one of its levels or bands. The one after the last stands for missing or unknown.
/// A number has four bands, cut at its center and one scale either side. Stored summaries depend on that.
/// </summary>
internal readonly record struct Subgroup(int Input, int Level)
{
    private const int Bands = 4;

    /// <summary>Each level or band of each variable, followed by that variable's missing or unknown.</summary>
    public static IEnumerable<Subgroup> All(ModelSpec spec) =>
        from variable in spec.Variables.Index()
        from level in Enumerable.Range(0, (variable.Item.Levels?.Count ?? Bands) + 1)
        select new Subgroup(spec.Challengers.Count + variable.Index, level);

    /// <param name="value">A level's index or a number, and NaN if missing.</param>
    public static int LevelOf(VariableSpec variable, double value)
    {
        if (variable.Levels is { Count: var levels })
        {
            return value < levels ? (int)value : levels;
        }

        var band = 0;
        while (band < Bands - 1 && value >= Edge(variable, band))
        {
            band++;
        }

        return double.IsNaN(value) ? Bands : band;
    }

    /// <summary>The same patients under another version's design; null if it has no such group.</summary>
    public Subgroup? In(RevisionModel other, RevisionModel own)
    {
        var (variable, place) = (own.VariableAt(Input)!, own.PlacesIn(other)[Input]);
        return (variable.Levels, place < 0 ? null : other.VariableAt(place)) switch
        {
            ({ } levels, { Levels: { } others }) => new(
                place,
                Level < levels.Count ? other.LevelIndex(place, levels[Level]) : others.Count
            ),
            (null, { Levels: null } number) when (number.Center, number.Scale) == (variable.Center, variable.Scale) => new(place, Level),
            _ => null,
        };
    }

    /// <summary>The level is null for missing or unknown.</summary>
    public (string Variable, string? Level) NameIn(ModelSpec spec)
    {
        var variable = spec.Variables[Input - spec.Challengers.Count];
        return (variable.Name, variable.Levels is { } levels ? levels.ElementAtOrDefault(Level) : BandName(variable));
    }

    // Lowered by a hair, so that 0.3 is not below 0.2 + 0.1.
    private static double Edge(VariableSpec variable, int band) => RoundEdge(variable, band) - (1e-12 * variable.Scale!.Value);

    private static double RoundEdge(VariableSpec variable, int band) => variable.Center!.Value + ((band - 1) * variable.Scale!.Value);

    private string? BandName(VariableSpec variable) =>
        Level switch
        {
            0 => Invariant($"under {RoundEdge(variable, 0):G10}"),
            Bands - 1 => Invariant($"{RoundEdge(variable, Level - 1):G10} or more"),
            Bands => null,
            _ => Invariant($"{RoundEdge(variable, Level - 1):G10} to under {RoundEdge(variable, Level):G10}"),
        };
}
