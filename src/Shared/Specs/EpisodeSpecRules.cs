using static System.FormattableString;
using static RevisionGrid.SpecRules;

namespace RevisionGrid;

/// <summary>What a spec with episodes must satisfy besides.</summary>
internal static class EpisodeSpecRules
{
    // An hour written in days, 0.041667 or 0.041666, is still an hour.
    private const double Rounding = 1e-4;

    public static void Check(ModelSpec spec)
    {
        if (spec.Episodes is null)
        {
            return;
        }

        // Reserved only here, since older specs may use the name.
        var challengers = spec.Challengers.Select((name, i) => (Name: name, Field: $"challengers[{i}]"));
        var variables = spec.Variables.Select((variable, i) => (variable.Name, Field: $"variables[{i}].name"));
        foreach (var (name, field) in challengers.Concat(variables))
        {
            Require(!Names.Same(name, "episode"), field, "is \"episode\", which is reserved in a spec with episodes. Rename it");
        }

        if (spec.Episodes.HorizonHours is { } hours)
        {
            Within(hours, 0.01, 876_000, "episodes.horizonHours");
            Require(
                spec.OutcomeWindowDays * 24 >= hours * (1 - Rounding),
                "outcomeWindowDays",
                Invariant($"is {spec.OutcomeWindowDays}, which is shorter than the horizon of {hours} hours. ")
                    + Invariant($"Make it at least {hours / 24:G5}, plus the days that events take to be reported")
            );
        }
    }
}
