using RevisionGrid.CaseFiles;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

/// <summary>Files that can be read without an error and still be read wrongly.</summary>
public sealed class MisreadTests
{
    [Theory]
    [InlineData("r-rownames-shift.tsv")]
    [InlineData("r-write-table.tsv")]
    [InlineData("r-write-table-spaces.txt")]
    public void RsTablesGiveTheCleanFilesScoresAndOutcomes(string name) =>
        Assert.Equal(
            Inputs.GoodCases.Select(row => (row.Score, row.Outcome)),
            Read(Inputs.Bytes(name)).Rows().Select(row => (row.Score, row.Outcome))
        );

    [Theory]
    [InlineData("score\toutcome\n1\t0.1\t0\n5\t0.2\t1")]
    [InlineData("score\toutcome\tnote\nann\t0.1\t0\t\nbo\t0.2\t1\t")]
    [InlineData("\"score\",\"outcome\"\n\"1\",0.1,0\n\"2\",0.2,1")]
    [InlineData("score outcome note\n1 0.1 0 \n2 0.2 1 ")]
    [InlineData("\"a b\" \"score\" \"outcome\"\n\"1\" \"5\\\" tall, or so\" 0.1 0\n\"2\" NA 0.2 1")]
    [InlineData("id\tscore\toutcome\n1\t0.1\t0\t\n2\t0.2\t1\t")]
    [InlineData("\"id\",\"score\",\"outcome\"\n\"1\",0.1,0,\n\"2\",0.2,1,")]
    public void TellsRowNamesFromASeparatorAtTheEnd(string text) =>
        Assert.Equal([(0.1, false), (0.2, true)], Read(text).Rows().Select(row => (row.Score, row.Outcome == true)));

    [Fact]
    public void ListsTheColumnsOfATableWithRowNames() =>
        Refused(() => Read("risk\tdied\n1\t0.1\t0\n2\t0.2\t1"), "'risk', 'died'", "--column score=risk");

    [Theory]
    [InlineData(".a")]
    [InlineData(".Z")]
    [InlineData("._")]
    [InlineData("#NULL!")]
    public void TheMissingValuesOfSasStataAndSpssAreMissing(string code)
    {
        var row = Read($"score,outcome,age,sex\n0.1,{code},{code},{code}", spec: Spec).Rows()[0];

        Assert.Equal((null, ""), (row.Outcome, row.Values));
    }

    [Fact]
    public void AnAgeInDaysIsNotTakenForACode()
    {
        var warning = Assert.Single(Read(Inputs.Good.With("age", (_, age) => age + "000"), spec: Spec).Warnings);

        Assert.Contains("'age' is far outside its scale (20 to 120) in 60 rows", warning, StringComparison.Ordinal);
        Assert.DoesNotContain("--missing", warning, StringComparison.Ordinal);
    }

    [Fact]
    public void ACodeWithoutANameLeavesIdsAndSitesAlone()
    {
        var history = Read("id,site,score,outcome,age,sex\n9,9,0.1,9.0,9,9", new FileChoices { Missing = ["9"] }, Spec);

        Assert.Equal(new Case("9", null, "9", 0.1, null, ""), history.Rows()[0]);
        Refused(() => Read(Clean, new FileChoices { Missing = ["agee=9"] }, Spec), "'agee'");
    }

    [Fact]
    public void AValueThatWasNotNamedIsNeverTakenForNoEvent()
    {
        const string Text = "score,outcome\n0.1,1\n0.2,2\n0.3,9";

        Refused(() => Read(Text, new FileChoices { Events = ["2"], SkipInvalid = true }), "neither event nor no event");
        Assert.Equal(
            [false, true, false],
            Read(Text, new FileChoices { Events = ["2"], NoEvents = ["1", "9"] }).Rows().Select(row => row.Outcome)
        );
        Assert.Equal(
            [false, true, null],
            Read(Text, new FileChoices { Events = ["2"], Missing = ["9"] }).Rows().Select(row => row.Outcome)
        );
        Assert.Contains(
            "No outcome is 'dead'",
            Read("score,outcome\n0.1,died", new FileChoices { Events = ["dead"] }).Warnings[0],
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("1.0000000000000002", ScoreScale.Probability, 1)]
    [InlineData("1.0000001", ScoreScale.Probability, 1)]
    [InlineData("-2.2e-16", ScoreScale.Probability, 0)]
    [InlineData("100.00000000000001", ScoreScale.Percent, 100)]
    public void AScoreAHairOutsideItsScaleIsItsEnd(string text, ScoreScale scale, double score)
    {
        var history = Read($"score,outcome\n{text},1", spec: new ModelSpec { ScoreScale = scale });

        Assert.Equal(score, history.Rows()[0].Score);
        Assert.Contains("rounding error", history.Warnings[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("-62.4", ScoreScale.Logit)]
    [InlineData("1e-12", ScoreScale.Probability)]
    public void ClampingIsAnnounced(string text, ScoreScale scale) =>
        Assert.Contains(
            "clamped",
            Assert.Single(Read($"score,outcome\n{text},1", spec: new ModelSpec { ScoreScale = scale }).Warnings),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("7.0|8|1e+05|1.2345E+04", "7|8|100000|12345")]
    [InlineData("7.0|7.1|7.10", "7.0|7.1|7.10")]
    [InlineData("007.0|1e5", "007.0|1e5")]
    public void WholeNumberIdsAreReadAsTheyFirstWere(string written, string read) =>
        Assert.Equal(read.Split('|'), Read($"id,score,outcome\n{written.Replace("|", ",0.1,0\n")},0.1,0").Rows().Select(row => row.Id));

    [Fact]
    public void IdsThatLostDigitsAreNotTakenForRepeats()
    {
        var refusal = Refused(() => Read("id,score,outcome\n1.23457E+11,0.1,0\n1.23457E+11,0.2,1"), "lost digits");

        Assert.DoesNotContain("--repeated-ids", refusal.Message, StringComparison.Ordinal);
        Assert.Contains(
            "lost digits",
            Assert.Single(Read("id,score,outcome\n9007199254740992.0,0.1,0").Warnings),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("time_in_hospital", "3|7|2")]
    [InlineData("hospital_death", "0|1|0")]
    [InlineData("hospital", "0.31|0.52|0.12")]
    [InlineData("encounter", "inpatient|inpatient|inpatient")]
    [InlineData("treatment", "aspirin|heparin|none")]
    public void AColumnWhoseValuesCannotServeIsNotOffered(string name, string cells) =>
        Assert.Empty(Read($"score,outcome,{name}\n0.1,0,{cells.Replace("|", "\n0.1,0,")}").Notes);

    [Theory]
    [InlineData("0.2|0.4|0.1|0.3|0.2|0.4|0.1|0.3|0.2|0.4|37")]
    [InlineData("0.2|-99|-99")]
    [InlineData("12|250|40")]
    [InlineData("-0.02|0.3|0.5|0.7|1.03")]
    public void AScaleThatOtherRowsContradictIsNotOffered(string scores)
    {
        var refusal = Refused(() => Read($"score,outcome\n{scores.Replace("|", ",0\n")},1"), "not a probability");

        Assert.DoesNotContain("--score-scale", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void SkippingIsNotOfferedWhereItWouldDropMostRowsOrOneOutcome()
    {
        var cases = Inputs.GoodCases;
        var mostRows = Inputs.Good.With("score", (i, score) => i < 40 ? "" : score);
        var everyEvent = Inputs.Good.With("time", (i, time) => cases[i].Outcome == true ? "" : time);

        Assert.DoesNotContain("--skip", Refused(() => Read(mostRows), "40 of the 60 rows").Message, StringComparison.Ordinal);
        Assert.DoesNotContain("--skip", Refused(() => Read(everyEvent), "9 of the 9 events").Message, StringComparison.Ordinal);
        Assert.Contains(
            "9 of the 9 events",
            Read(everyEvent, new FileChoices { SkipInvalid = true }).Warnings[0],
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("{\"scoreFloor\": NaN}", "JSON has no NaN")]
    [InlineData("{\n\"thresholds\": [0.1, -Infinity]}", "JSON has no Infinity")]
    [InlineData("{\"scoreFloor\": nan}", "JSON has no nan")]
    [InlineData("{\"assumeNoEvent\": True}", "JSON has no True")]
    [InlineData("{'method': 'blr'}", "straight double quotes")]
    [InlineData("# mine\n{}", "starts with //")]
    public void ASpecsMistakeIsNamed(string json, string cause) => Refused(() => SpecJson.Parse(json), cause);

    [Fact]
    public void ASpecMayHaveCommentsAndTrailingCommas() =>
        Assert.Equal([0.1], SpecJson.Parse("// ours\n{\"thresholds\": [0.1, /* agreed */ ],}").Thresholds);
}
