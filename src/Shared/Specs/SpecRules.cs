using static System.FormattableString;

namespace RevisionGrid;

/// <summary>What makes a spec valid, whether it was parsed or built in code. Every refusal names the field.</summary>
internal static class SpecRules
{
    public const int MaxBatchSize = 10_000;
    public const int MaxThresholds = 20;
    public const long MaxHorizonCases = 1_000_000_000_000;

    // The columns of a case file and of replay's output, and the two features that every model has.
    private static readonly string[] Reserved =
    [
        "id",
        "time",
        "site",
        "score",
        "outcome",
        "treated",
        "revised",
        "lower",
        "upper",
        "intercept",
        "slope",
    ];

    public static void Check(ModelSpec spec)
    {
        Require(spec is not null, "spec", "is required");
        var method = MethodDescription.Of(spec.Method);
        Require(Enum.IsDefined(spec.ScoreScale), "scoreScale", "must be one of: probability, percent, logit");
        CheckMethodKeys(spec, method);
        Within(spec.OutcomeWindowDays, 0, 36_500, "outcomeWindowDays");
        Require(
            !spec.AssumeNoEvent || spec.OutcomeWindowDays > 0,
            "assumeNoEvent",
            "needs outcomeWindowDays above 0, to say when a case with no outcome counts as 0"
        );
        Require(
            spec.ScoreFloor is >= 1e-12 and < 0.5,
            "scoreFloor",
            "must be a probability of at least 1e-12 and below 0.5, whatever the scoreScale"
        );
        CheckThresholds(spec.Thresholds);
        CheckInputs(spec);
        EpisodeSpecRules.Check(spec);
        var features = SpecFeatures.Of(spec).Select(feature => feature.Name).ToList();
        Require(
            features.Count <= Limits.Features,
            "variables",
            $"and challengers make {features.Count} features, over the limit of {Limits.Features}. "
                + (Bend.IsIn(spec) ? $"{Bend.Names.Count} of them are the bend, which \"bend\": false leaves out. " : "")
                + "Merge levels, or set \"use\": \"monitor\" on a variable"
        );
        if (spec.Prior is { } prior)
        {
            PriorRules.Check(prior, features);
        }
    }

    /// <summary>Refuses a key that the method would ignore.</summary>
    public static void CheckApplies(string key, MethodDescription method)
    {
        var takers = string.Join(" or ", MethodDescription.All.Where(other => other.Takes(key)).Select(other => other.Name));
        Require(method.Takes(key), key, $"applies only when method is {takers}, and method is {method.Name}. Remove it, or change method");
    }

    /// <summary>The spec under another method, without the keys that do not apply to that one.</summary>
    public static ModelSpec WithMethod(ModelSpec spec, RevisionMethod method)
    {
        var changed = MethodKeys.ResetUnused(spec with { Method = method });

        // The other method's default for the bend gives way to a prior, which fixes the features, and to the limit on their number.
        var mustKeepFeatures = spec.Prior is not null || SpecFeatures.Of(changed).Count() > Limits.Features;
        return mustKeepFeatures && Bend.IsIn(changed) != Bend.IsIn(spec) ? changed with { Bend = Bend.IsIn(spec) } : changed;
    }

    public static void Require([System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool holds, string field, string otherwise)
    {
        if (!holds)
        {
            throw RevisionGridException.Invalid(field, $"{field} {otherwise}.");
        }
    }

    public static void Within(double value, double least, double most, string field)
    {
        if (!(value >= least && value <= most))
        {
            throw RevisionGridException.Invalid(field, Invariant($"{field} must be between {least} and {most}, but is {value}."));
        }
    }

    private static void CheckMethodKeys(ModelSpec spec, MethodDescription method)
    {
        foreach (var key in MethodKeys.SetIn(spec))
        {
            CheckApplies(key, method);
        }

        Within(spec.Alpha, 0, 1, "alpha");
        Within(spec.Delta2, 0, 1000, "delta2");
        Within(spec.BatchSize, 1, MaxBatchSize, "batchSize");
        if (spec.RegretBudget is { } budget)
        {
            Require(
                spec.Prior is null,
                "regretBudget",
                "narrows a prior fitted on baseline data, so it cannot be given with prior. Remove one of them"
            );
            Within(budget.Fraction, 1e-6, 1, "regretBudget.fraction");
            Within(budget.Cases, spec.BatchSize, MaxHorizonCases, "regretBudget.cases");
        }
    }

    private static void CheckThresholds(IReadOnlyList<double> thresholds)
    {
        Require(thresholds is { Count: <= MaxThresholds }, "thresholds", $"must be a list, within the limit of {MaxThresholds} risks");
        for (var i = 0; i < thresholds.Count; i++)
        {
            Require(
                thresholds[i] is > 0 and < 1,
                $"thresholds[{i}]",
                "must be a probability above 0 and below 1, whatever the scoreScale: write 20% as 0.2"
            );
            Require(!thresholds.Take(i).Contains(thresholds[i]), $"thresholds[{i}]", "repeats an earlier threshold");
        }
    }

    private static void CheckInputs(ModelSpec spec)
    {
        Require(
            spec.Challengers is { Count: <= Limits.Features - 2 },
            "challengers",
            $"must be a list that keeps within the limit of {Limits.Features} features"
        );
        Require(spec.Variables is { Count: <= Limits.Features }, "variables", $"must be a list, within the limit of {Limits.Features}");
        var taken = new HashSet<string>();
        for (var i = 0; i < spec.Challengers.Count; i++)
        {
            CheckInputName(spec.Challengers[i], $"challengers[{i}]", taken);
        }

        for (var i = 0; i < spec.Variables.Count; i++)
        {
            Require(spec.Variables[i] is not null, $"variables[{i}]", "is required");
            CheckInputName(spec.Variables[i].Name, $"variables[{i}].name", taken);
            CheckVariable(spec.Variables[i], $"variables[{i}]");
        }
    }

    private static void CheckInputName(string name, string field, HashSet<string> taken)
    {
        var folded = Names.Fold(Names.Check(name, field));
        Require(
            !Reserved.Contains(folded),
            field,
            $"is \"{Spelling.Printable(name)}\", which is reserved, as are all of: {string.Join(", ", Reserved)}. Rename it"
        );
        Require(taken.Add(folded), field, $"repeats the name \"{Spelling.Printable(name)}\". Names are compared without regard to case");
    }

    private static void CheckVariable(VariableSpec variable, string field)
    {
        Require(Enum.IsDefined(variable.Use), $"{field}.use", "must be one of: adjust, recalibrate, monitor");
        if (variable.Levels is not { } levels)
        {
            Require(
                variable.Center is not null || variable.Scale is not null,
                field,
                "needs center and scale if it is a number, or levels if it is a category"
            );
            Require(
                variable.Center is { } center && double.IsFinite(center),
                $"{field}.center",
                "must be given as a finite number: a typical value"
            );
            Require(
                variable.Scale is > 0 and < double.PositiveInfinity,
                $"{field}.scale",
                "must be given as a finite number above 0: about one standard deviation"
            );
            Require(variable.Use != VariableUse.Recalibrate, $"{field}.use", "can be recalibrate only for a category, which has levels");
            return;
        }

        Require(variable.Center is null && variable.Scale is null, field, "has levels, so it is a category and takes no center or scale");
        Require(levels.Count > 0, $"{field}.levels", "needs at least one level");
        Require(levels.Count <= Limits.Levels, $"{field}.levels", $"has {levels.Count} levels, over the limit of {Limits.Levels}");
        var taken = new HashSet<string>();
        for (var i = 0; i < levels.Count; i++)
        {
            var level = Names.Check(levels[i], $"{field}.levels[{i}]");
            Require(
                taken.Add(Names.Fold(level)),
                $"{field}.levels[{i}]",
                $"repeats the level \"{Spelling.Printable(level)}\". Levels are compared without regard to case"
            );
        }
    }
}
