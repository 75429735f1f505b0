using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class RevisionModelTests
{
    private static readonly RevisionModel Full = Model(
        """
        "challengers": ["refit"],
        "variables": [
          {"name": "age", "center": 60, "scale": 10},
          {"name": "ward", "levels": ["Nord", "Süd"], "use": "monitor"},
          {"name": "stage", "levels": [1, "2.0"]},
          {"name": "group", "levels": ["A", "B"], "use": "recalibrate"}]
        """
    );

    [Fact]
    public void FeaturesComeInTheOrderOfTheSpec()
    {
        var logit = LogOdds.Of(0.2);

        Assert.Equal(
            ["intercept", "slope", "refit", "age", "stage=1", "stage=2.0", "group=A", "group=A×slope", "group=B", "group=B×slope"],
            Full.FeatureNames
        );
        Assert.Equal(
            [1, logit, -logit, 1.5, 0, 1, 0, 0, 1, logit],
            Features(
                0.2,
                new()
                {
                    ["group"] = "B",
                    ["age"] = 75,
                    ["refit"] = 0.5,
                    ["stage"] = 2,
                    ["ward"] = "Nord",
                }
            )
        );
    }

    [Fact]
    public void MissingValuesAndUnknownLevelsSetNothingAndOutliersAreClamped()
    {
        Assert.Equal(
            [1, 0, 0, 0, 0, 0, 0, 0, 0, 0],
            Features(
                0.5,
                new()
                {
                    ["group"] = "C",
                    ["stage"] = " ",
                    ["age"] = default,
                }
            )
        );
        Assert.Equal([-5, 5], new[] { -1e308, 1e308 }.Select(age => Features(0.5, new() { ["age"] = age })[3]));
        ReferenceVectors.AssertClose([LogOdds.Of(1e-6), -LogOdds.Of(1e-6)], [Features(0, [])[1], Features(1, [])[1]]);
    }

    [Fact]
    public void AlignsValuesInOneCanonicalForm()
    {
        var aligned = Full.Align(
            new Dictionary<string, CaseValue>
            {
                [" AGE "] = "72",
                ["Ward"] = "su\u0308d ",
                ["stage"] = "2.00",
                ["group"] = " c ",
            }
        );
        var inputs = new double[5];
        Full.Encode(aligned, inputs);

        Assert.Equal<CaseValue>([default, 72, "Süd", "2.00", "c"], aligned);
        Assert.Equal([double.NaN, 72, 1, 2, 2], inputs);
    }

    [Theory]
    [InlineData("agee", "70", "values.agee", "Did you mean \"age\"?")]
    [InlineData("weight", "70", "values.weight", "refit, age, ward, stage, group")]
    [InlineData("age", "old", "values.age", "finite number")]
    [InlineData("age", "NaN", "values.age", "finite number")]
    [InlineData("age", "1,5", "values.age", "finite number")]
    [InlineData("refit", "37", "values.refit", "between 0 and 1")]
    [InlineData("GROUP", "A", "values.group", "twice")]
    [InlineData("ward", "a\nb", "values.ward", "control character")]
    public void RefusesAValueByName(string name, string value, string field, string words) =>
        AssertRefused(field, words, () => Full.Align(new Dictionary<string, CaseValue> { ["group"] = "B", [name] = value }));

    [Theory]
    [InlineData("probability", 37, "scoreScale")]
    [InlineData("probability", -0.01, "between 0 and 1")]
    [InlineData("probability", double.NaN, "finite")]
    [InlineData("percent", 100.5, "between 0 and 100")]
    [InlineData("logit", double.NegativeInfinity, "finite")]
    public void RefusesAScoreOffItsScale(string scale, double score, string words)
    {
        var model = Model($"\"scoreScale\": \"{scale}\"");

        AssertRefused("score", words, () => model.Original(score));
        AssertRefused("score", words, () => model.Features(score, [], new double[2]));
    }

    [Fact]
    public void RefusesABudgetThatHasNotBeenApplied() =>
        AssertRefused("regretBudget", "revisiongrid prior", () =>
            Model(""" "method": "blr", "regretBudget": {"fraction": 0.05, "cases": 100} """)
        );

    [Fact]
    public void RefusesABaselineWithAGivenPriorOrWithNoOutcomes()
    {
        var cases = Draw(seed: 1, 50);
        var fitted = RevisionModel.FitPrior(new(), cases.ToTable(Model("")));

        AssertRefused("prior", "baseline", () => RevisionModel.FitPrior(fitted, cases.ToTable(Model(""))));
        AssertRefused("baseline", "no row with an outcome", () =>
            RevisionModel.FitPrior(new(), cases.Select(c => c with { Outcome = null }).ToTable(Model("")))
        );
    }

    [Theory, InlineData("separates"), InlineData("no events"), InlineData("certain and wrong")]
    public void ADegenerateBaselineStillGivesAUsablePrior(string kind)
    {
        var model = Model(AllInputs);
        var baseline = Draw(seed: 2, 5000)
            .Select(c =>
                kind switch
                {
                    "separates" => c with { Outcome = c.Score > 0.2 },
                    "no events" => c with { Outcome = false },
                    _ => c with { Score = c.Outcome == true ? 0 : 1 },
                }
            );

        var prior = SpecJson.Parse(SpecJson.Write(RevisionModel.FitPrior(model.Spec, baseline.ToTable(model)))).Prior;

        Assert.True(
            kind switch
            {
                "separates" => prior.Mean[1] > 3,
                "no events" => prior.Mean[0] < -3,
                _ => prior.Mean[1] < 0,
            }
        );
        Assert.Equal(0, prior.Mean[2]);
    }

    private static double[] Features(double score, Dictionary<string, CaseValue> values)
    {
        var (inputs, z) = (new double[Full.InputNames.Count], new double[Full.Dimension]);
        Full.Encode(Full.Align(values), inputs);
        Full.Features(score, inputs, z);
        return z;
    }
}
