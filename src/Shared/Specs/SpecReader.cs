using System.Text.Json;

namespace RevisionGrid;

/// <summary>Reads a spec key by key, because a serializer's errors would speak of .NET types, not of the user's fields.</summary>
internal static class SpecReader
{
    public static ModelSpec Read(JsonElement json)
    {
        var members = new SpecNode(json, "").Members(
            "method",
            "alpha",
            "delta2",
            "batchSize",
            "challengers",
            "variables",
            "prior",
            "regretBudget",
            "outcomeWindowDays",
            "assumeNoEvent",
            "learnFromTreated",
            "shareAcrossSites",
            "scoreScale",
            "scoreFloor",
            "thresholds",
            "episodes",
            Bend.Key
        );
        var spec = members.Remove("method", out var method) ? new ModelSpec { Method = method.Choice<RevisionMethod>() } : new ModelSpec();
        foreach (var (key, node) in members)
        {
            SpecRules.CheckApplies(key, MethodDescription.Of(spec.Method));
            spec = key switch
            {
                "alpha" => spec with { Alpha = node.Number() },
                "delta2" => spec with { Delta2 = node.Number() },
                "batchSize" => spec with { BatchSize = int.CreateSaturating(node.WholeNumber()) },
                "challengers" => spec with { Challengers = node.Items(item => item.Text()) },
                "variables" => spec with { Variables = node.Items(Variable) },
                "prior" => spec with { Prior = Prior(node) },
                "regretBudget" => spec with { RegretBudget = Budget(node) },
                "outcomeWindowDays" => spec with { OutcomeWindowDays = node.Number() },
                "assumeNoEvent" => spec with { AssumeNoEvent = node.Flag() },
                "learnFromTreated" => spec with { LearnFromTreated = node.Flag() },
                "shareAcrossSites" => spec with { ShareAcrossSites = node.Flag() },
                "scoreScale" => spec with { ScoreScale = node.Choice<ScoreScale>() },
                "scoreFloor" => spec with { ScoreFloor = node.Number() },
                "thresholds" => spec with { Thresholds = Numbers(node) },
                "episodes" => spec with { Episodes = Episodes(node) },
                Bend.Key => spec with { Bend = node.Flag() },
                _ => throw new System.Diagnostics.UnreachableException(key),
            };
        }

        SpecRules.Check(spec);
        return spec;
    }

    private static VariableSpec Variable(SpecNode node)
    {
        var members = node.Members("name", "center", "scale", "levels", "use");
        return new VariableSpec
        {
            Name = members.TryGetValue("name", out var name) ? name.Text() : throw node.Lacks("name"),
            Center = members.TryGetValue("center", out var center) ? center.Number() : null,
            Scale = members.TryGetValue("scale", out var scale) ? scale.Number() : null,
            Levels = members.TryGetValue("levels", out var levels) ? levels.Items(level => level.Level()) : null,
            Use = members.TryGetValue("use", out var use) ? use.Choice<VariableUse>() : VariableUse.Adjust,
        };
    }

    private static PriorSpec Prior(SpecNode node)
    {
        var members = node.Members("mean", "covariance");
        return new PriorSpec
        {
            Mean = members.TryGetValue("mean", out var mean) ? Numbers(mean) : throw node.Lacks("mean"),
            Covariance = members.TryGetValue("covariance", out var covariance) ? covariance.Items(Numbers) : throw node.Lacks("covariance"),
        };
    }

    private static RegretBudget Budget(SpecNode node)
    {
        var members = node.Members("fraction", "cases");
        return new RegretBudget
        {
            Fraction = members.TryGetValue("fraction", out var fraction) ? fraction.Number() : throw node.Lacks("fraction"),
            Cases = members.TryGetValue("cases", out var cases) ? cases.WholeNumber() : throw node.Lacks("cases"),
        };
    }

    private static EpisodeSpec Episodes(SpecNode node) =>
        new() { HorizonHours = node.Members("horizonHours").TryGetValue("horizonHours", out var hours) ? hours.Number() : null };

    private static double[] Numbers(SpecNode node) => node.Items(item => item.Number());
}
