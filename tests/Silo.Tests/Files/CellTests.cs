using RevisionGrid.CaseFiles;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

public sealed class CellTests
{
    private static readonly ModelSpec Lab = SpecJson.Parse("""{"variables": [{"name": "lab", "center": 0, "scale": 1}]}""");

    [Theory]
    [InlineData(true, "1|1.0|1,00|1e0|true|TRUE|T|Yes|y")]
    [InlineData(false, "0|0.0|0,0|false|F|NO|n")]
    [InlineData(null, "|NA|null|.|N/A|#N/A|NaN")]
    public void ReadsEverySpellingOfAnOutcome(bool? expected, string spellings) =>
        Assert.Equal(
            spellings.Split('|').Select(_ => expected),
            Read("score;outcome\n" + string.Concat(spellings.Split('|').Select(text => $"0.1;{text}\n"))).Rows().Select(row => row.Outcome)
        );

    [Theory]
    [InlineData("2")]
    [InlineData("-1")]
    [InlineData("0.5")]
    [InlineData("dead")]
    public void RefusesAnyOtherOutcome(string text) =>
        Refused(() => Read($"score,outcome\n0.1,{text}"), "row 2, column 'outcome'", $"'{text}' is not 1 or 0");

    [Theory]
    [InlineData("0.5", "1,234", "1234")]
    [InlineData("0,5", "1,234", "1.234")]
    [InlineData("0,5", "1.234", "1234")]
    [InlineData("0.5", "1.234", "1.234")]
    [InlineData("0", "0,234", "0.234")]
    [InlineData("0", "1.234.567", "1234567")]
    [InlineData("0", "1\u00a0234,5", "1234.5")]
    [InlineData("0", "1'234.5", "1234.5")]
    [InlineData("0", "−2,5E-1", "-0.25")]
    [InlineData("0", "95%", "95")]
    public void ReadsANumberByTheFilesOwnDecimalMark(string lastScore, string text, string expected) =>
        Assert.Equal($"lab={expected}", Read($"score;outcome;lab\n0;0;{text}\n{lastScore};0;1", spec: Lab).Rows()[0].Values);

    [Fact]
    public void AsksForTheDecimalMarkWhenNoNumberShowsIt()
    {
        const string Text = "score;outcome;lab\n5%;0;1,234";

        Refused(() => Read(Text, spec: Lab), "row 2, column 'lab'", "--decimal point or --decimal comma");
        Assert.Equal("lab=1.234", Read(Text, new FileChoices { Decimal = DecimalMark.Comma }, Lab).Rows()[0].Values);
    }

    [Theory]
    [InlineData("1,2,3")]
    [InlineData("12 34")]
    [InlineData("<5")]
    [InlineData("1e999")]
    [InlineData("Infinity")]
    public void RefusesWhatOnlyResemblesANumber(string text) =>
        Refused(() => Read($"score;outcome;lab\n0.5;0;{text}", spec: Lab), $"'{text}' is not a number");

    [Theory]
    [InlineData("37", "--score-scale percent")]
    [InlineData("1.001", "Correct those rows")]
    [InlineData("-2.1", "--score-scale logit")]
    public void AScoreOffTheProbabilityScaleIsNeverSkipped(string score, string remedy) =>
        Refused(() => Read($"score,outcome\n0.4,0\n{score},1", new FileChoices { SkipInvalid = true }), "row 3, column 'score'", remedy);

    [Fact]
    public void PercentagesAllBelowOneStayPercentages()
    {
        var history = Read("score,outcome\n0.4,0\n0.9%,1", spec: new ModelSpec { ScoreScale = ScoreScale.Percent });

        Assert.Equal([0.4, 0.9], history.Rows().Select(row => row.Score));
        Assert.Contains("no risk is above 1%", Assert.Single(history.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void WarnsOfAScoreThatMayHaveLostItsPercentSign() =>
        Assert.Contains(
            "not those in 1 row (row 3)",
            Assert.Single(Read("score,outcome\n12%,0\n0.5,0\n3%,1").Warnings),
            StringComparison.Ordinal
        );

    [Fact]
    public void KeepsAndReportsUnknownLevels()
    {
        var spec = SpecJson.Parse("""{"variables": [{"name": "stage", "levels": ["1", "02", "NA", "250.1"]}]}""");

        var history = Read("score,outcome,stage\n0.1,0,1.0\n0.1,0,2\n0.1,0,na\n0.1,0,NULL\n0.1,0,250.10", spec: spec);

        Assert.Equal(["stage=1", "stage=02", "stage=NA", "", "stage=250.10"], history.Rows().Select(row => row.Values));
        Assert.Collection(
            history.Warnings,
            missing => Assert.Contains("missing in 1 row (row 5)", missing, StringComparison.Ordinal),
            unknown => Assert.Contains("unknown level in 1 row (row 6): '250.10'", unknown, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void WarnsOfSitesThatLookAlikeAndOfRowsWithNone()
    {
        var history = Read("site,score,outcome\nSt Anne's,0.1,0\nSt. Anne’s,0.1,0\n,0.1,0");

        Assert.Equal(["St Anne's", "St. Anne’s", "all"], history.Cases.SiteNames);
        Assert.Collection(
            history.Warnings,
            none => Assert.Contains("No site is named in 1 row (row 4)", none, StringComparison.Ordinal),
            alike => Assert.Contains("look alike", alike, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("-x", "'-x")]
    [InlineData("+1+cmd", "'+1+cmd")]
    [InlineData("'=a", "''=a")]
    [InlineData("=a,\"b\"", "\"'=a,\"\"b\"\"\"")]
    [InlineData("-1.5e-3", "-1.5e-3")]
    [InlineData("'t Hof", "'t Hof")]
    public void AnIdIsSafeInASpreadsheetAndReadsBackTheSame(string id, string cell)
    {
        Assert.Equal(cell, CsvText.Cell(id));
        Assert.Equal(id, Read($"id,score,outcome\n{cell},0.1,0").Rows()[0].Id);
    }
}
