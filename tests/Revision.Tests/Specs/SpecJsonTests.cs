using System.Text.Json;
using System.Text.Json.Nodes;
using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class SpecJsonTests
{
    private static readonly string[] Valid =
    [
        "{}",
        """
            {"method": "marblr", "alpha": 0.2, "delta2": 0.5, "batchSize": 3, "challengers": ["refit"], "outcomeWindowDays": 2.5, "assumeNoEvent": true,
             "variables": [{"name": "age", "center": 60, "scale": 15, "use": "adjust"}, {"name": "Größe <b>", "levels": ["a\"b", "c"], "use": "recalibrate"}],
             "regretBudget": {"fraction": 0.05, "cases": 1000}, "learnFromTreated": false, "scoreScale": "percent", "scoreFloor": 0.001, "thresholds": [0.1, 0.25]}
            """,
        """{"shareAcrossSites": false, "prior": {"mean": [-0.30000000000000004, 0.8], "covariance": [[0.4, 0.07], [0.07, 0.05]]}}""",
    ];

    [Theory]
    [InlineData("", "spec", "not valid JSON")]
    [InlineData("{\n'alpha': NaN}", "spec", "line 2")]
    [InlineData("[]", "spec", "JSON object")]
    [InlineData("{'metod': 'blr'}", "metod", "Did you mean \"method\"?")]
    [InlineData("{'Method': 'blr'}", "Method", "Did you mean \"method\"?")]
    [InlineData("{'\\u001b[2J': 1}", "?[2J", "keys here are: method, alpha")]
    [InlineData("{'method': 'blr', 'method': 'auto'}", "method", "twice")]
    [InlineData("{'method': 'bayes'}", "method", "auto, marblr, blr")]
    [InlineData("{'method': 1}", "method", "auto, marblr, blr")]
    [InlineData("{'alpha': 0.01}", "alpha", "only when method is marblr")]
    [InlineData("{'delta2': 0.1, 'method': 'blr'}", "delta2", "only when method is marblr")]
    [InlineData("{'batchSize': 1}", "batchSize", "marblr or blr")]
    [InlineData("{'regretBudget': {'fraction': 0.1, 'cases': 9}}", "regretBudget", "marblr or blr")]
    [InlineData("{'method': 'blr', 'shareAcrossSites': true}", "shareAcrossSites", "only when method is auto")]
    [InlineData("{'method': 'marblr', 'alpha': 1.5}", "alpha", "between 0 and 1")]
    [InlineData("{'method': 'marblr', 'alpha': '0.1'}", "alpha", "without quotes")]
    [InlineData("{'method': 'marblr', 'delta2': 1e999}", "delta2", "finite")]
    [InlineData("{'method': 'blr', 'batchSize': 2.5}", "batchSize", "whole number")]
    [InlineData("{'method': 'blr', 'batchSize': 4294967297}", "batchSize", "10000")]
    [InlineData("{'method': 'blr', 'regretBudget': {'fraction': 5, 'cases': 9}}", "regretBudget.fraction", "between")]
    [InlineData("{'method': 'blr', 'regretBudget': {'fraction': 0.1}}", "regretBudget.cases", "required")]
    [InlineData(
        "{'method': 'blr', 'regretBudget': {'fraction': 0.1, 'cases': 9}, 'prior': {'mean': [0, 1], 'covariance': [[1, 0], [0, 1]]}}",
        "regretBudget",
        "with prior"
    )]
    [InlineData("{'outcomeWindowDays': -1}", "outcomeWindowDays", "between 0")]
    [InlineData("{'assumeNoEvent': true}", "assumeNoEvent", "outcomeWindowDays")]
    [InlineData("{'learnFromTreated': 'no'}", "learnFromTreated", "true or false")]
    [InlineData("{'scoreFloor': 0}", "scoreFloor", "at least 1e-12")]
    [InlineData("{'scoreFloor': 0.5}", "scoreFloor", "below 0.5")]
    [InlineData("{'thresholds': [0.1, 20]}", "thresholds[1]", "write 20% as 0.2")]
    [InlineData("{'thresholds': [0.1, 0.1]}", "thresholds[1]", "repeats")]
    [InlineData("{'challengers': 'refit'}", "challengers", "a list")]
    [InlineData("{'challengers': ['\\ud800']}", "challengers[0]", "Unicode")]
    [InlineData("{'challengers': [' Outcome']}", "challengers[0]", "reserved")]
    [InlineData("{'challengers': ['age'], 'variables': [{'name': 'AGE', 'center': 0, 'scale': 1}]}", "variables[0].name", "repeats")]
    [InlineData("{'variables': [{'center': 0, 'scale': 1}]}", "variables[0].name", "required")]
    [InlineData("{'variables': [{'name': 'age'}]}", "variables[0]", "center and scale")]
    [InlineData("{'variables': [{'name': 'age', 'centre': 1}]}", "variables[0].centre", "Did you mean \"center\"?")]
    [InlineData("{'variables': [{'name': 'age', 'scale': 1}]}", "variables[0].center", "must be given")]
    [InlineData("{'variables': [{'name': 'age', 'center': 1, 'scale': 0}]}", "variables[0].scale", "above 0")]
    [InlineData("{'variables': [{'name': 'age', 'center': 1, 'scale': 1, 'use': 'recalibrate'}]}", "variables[0].use", "category")]
    [InlineData("{'variables': [{'name': 'sex', 'levels': ['f'], 'scale': 1}]}", "variables[0]", "no center or scale")]
    [InlineData("{'variables': [{'name': 'sex', 'levels': []}]}", "variables[0].levels", "at least one")]
    [InlineData("{'variables': [{'name': 'sex', 'levels': ['f', ' F']}]}", "variables[0].levels[1]", "repeats")]
    [InlineData("{'prior': {'mean': [0], 'covariance': [[1]]}}", "prior.mean", "2 numbers, one for each feature (intercept, slope)")]
    [InlineData("{'prior': {'mean': [0, 1], 'covariance': [[1, 0]]}}", "prior.covariance", "2 rows")]
    [InlineData("{'prior': {'mean': [0, 1], 'covariance': [[1, 0], [1]]}}", "prior.covariance[1]", "2 numbers")]
    [InlineData("{'prior': {'mean': [0, 1], 'covariance': [[1, 0.1], [0.2, 1]]}}", "prior.covariance", "not symmetric")]
    [InlineData("{'prior': {'mean': [0, 1], 'covariance': [[1, 2], [2, 1]]}}", "prior.covariance", "not positive definite")]
    [InlineData("{'prior': {'mean': [0, 1], 'covariance': [[1, 1], [1, 1]]}}", "prior.covariance", "not positive definite")]
    [InlineData("{'prior': {'mean': [0, 1], 'covariance': [[1, 0], [0, -1]]}}", "prior.covariance", "not positive definite")]
    public void AnErrorNamesTheField(string json, string field, string words) =>
        AssertRefused(field, words, () => SpecJson.Parse(json.Replace('\'', '"')));

    [Fact]
    public void RefusesWhatIsPastALimitAndAcceptsWhatIsAtIt()
    {
        static VariableSpec Category(string name, int levels) =>
            new() { Name = name, Levels = [.. Enumerable.Range(0, levels).Select(i => $"L{i}")] };

        Assert.Equal(128, new RevisionModel(new() { Variables = [Category("a", 100), Category("b", 26)] }).Dimension);
        AssertRefused("variables", "129 features, over the limit of 128", () =>
            SpecRules.Check(new() { Variables = [Category("a", 100), Category("b", 27)] })
        );
        AssertRefused("variables[0].levels", "limit of 100", () => SpecRules.Check(new() { Variables = [Category("a", 101)] }));
    }

    [Fact]
    public void ASpecBuiltInCodeMeetsTheSameRules()
    {
        AssertRefused("alpha", "only when method is marblr", () => SpecRules.Check(new() { Alpha = 0.2 }));
        AssertRefused("outcomeWindowDays", "NaN", () => SpecRules.Check(new() { OutcomeWindowDays = double.NaN }));
        AssertRefused("variables", "a list", () => SpecRules.Check(new() { Variables = null }));
        AssertRefused("method", "one of", () => SpecRules.Check(new() { Method = (RevisionMethod)9 }));
    }

    [Fact]
    public void WritingKeepsEveryKeyAsItWasGiven()
    {
        foreach (var json in Valid)
        {
            var text = SpecJson.Write(SpecJson.Parse(json));

            Assert.All(JsonNode.Parse(json).AsObject(), member =>
                Assert.True(JsonNode.DeepEquals(member.Value, JsonNode.Parse(text)[member.Key]), member.Key)
            );
            Assert.Equal(text, SpecJson.Write(SpecJson.Parse(text)));
            Assert.Equal(
                text,
                SpecJson.Write(
                    JsonSerializer.Deserialize<ModelSpec[]>(
                        JsonSerializer.Serialize(new[] { SpecJson.Parse(json) }, ContractJson.Options),
                        ContractJson.Options
                    )[0]
                )
            );
        }
    }

    [Fact]
    public void EqualSpecsAreWrittenAlike() =>
        Assert.Equal(
            SpecJson.Write(new()),
            SpecJson.Write(
                SpecJson.Parse(
                    "\uFEFF" + """{"thresholds": [], "outcomeWindowDays": -0.0, "prior": null, "scoreFloor": 0.000001, "method": "Auto"}"""
                )
            )
        );

    [Fact]
    public void ChangingTheMethodDropsOnlyTheKeysThatNoLongerApply()
    {
        var marblr = SpecJson.Parse(Valid[1]);

        Assert.Equal(
            marblr with
            {
                Method = RevisionMethod.Blr,
                Alpha = 0.01,
                Delta2 = 0.003,
            },
            SpecRules.WithMethod(marblr, RevisionMethod.Blr)
        );
        Assert.Equal(
            marblr with
            {
                Method = RevisionMethod.Auto,
                Alpha = 0.01,
                Delta2 = 0.003,
                BatchSize = 1,
                RegretBudget = null,
            },
            SpecRules.WithMethod(marblr, RevisionMethod.Auto)
        );
    }

    [Fact]
    public void AMangledSpecGivesAWorkingModelOrAClearError()
    {
        var random = new Random(1);
        var accepted = 0;
        for (var trial = 0; trial < 12_000; trial++)
        {
            var json = Mangled(Valid[1 + random.Next(2)], random);
            ModelSpec spec;
            try
            {
                spec = SpecJson.Parse(json);
            }
            catch (RevisionGridException refusal)
            {
                Assert.True(
                    refusal.Field is not null
                        && refusal.Message.Contains(refusal.Field, StringComparison.Ordinal)
                        && !refusal.Message.Any(char.IsControl),
                    json
                );
                continue;
            }

            accepted++;
            var model = new RevisionModel(SpecJson.Parse(SpecJson.Write(spec)) with { RegretBudget = null });
            var table = new CaseTable(model.InputNames.Count);
            for (var day = 0; day < 20; day++)
            {
                table.Add(
                    null,
                    Start.AddDays(day),
                    day % 3 / 2.0,
                    [.. model.InputNames.Select(_ => (double)(day % 2))],
                    day % 5 == 0,
                    false
                );
            }

            Assert.True(Replay.Run(model, table).Revised.All(risk => risk is > 0 and < 1), json);
        }

        Assert.InRange(accepted, 200, 6000);
    }

    private static string Mangled(string json, Random random)
    {
        string[] scraps =
        [
            "null",
            "true",
            "0",
            "-0",
            "1",
            "-1",
            "1e-30",
            "1e-320",
            "1000",
            "1e6",
            "1e308",
            "1e999",
            "9223372036854775808",
            "[]",
            "{}",
            "[[]]",
            "[null]",
            "\"\"",
            "\" \"",
            "\"\\ud800\"",
            "\"\\u0000\"",
            "\"\\ufffe\"",
            "\"\\uffff\"",
            "\"score\"",
            "\"blr\"",
            "\"levels\"",
            "\"name\"",
            $"\"{new string('x', 300)}\"",
            "\ud800",
            ",",
            "\"",
            "\\",
            new('[', 100),
        ];
        for (var edits = 1 + random.Next(2); edits > 0; edits--)
        {
            var tokens = System.Text.RegularExpressions.Regex.Matches(
                json,
                random.Next(4) == 0 ? "." : @"""(\\.|[^""])*""|[-\w.]+|\[[^\[\]]*\]"
            );
            var token = tokens[random.Next(tokens.Count)];
            json = json.Remove(token.Index, token.Length)
                .Insert(token.Index, random.Next(4) == 0 ? tokens[random.Next(tokens.Count)].Value : scraps[random.Next(scraps.Length)]);
        }

        return json;
    }
}
