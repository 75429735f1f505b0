using RevisionGrid.CaseFiles;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

public sealed class ColumnAndRowTests
{
    private const string TwoRowsOneId = "id,site,score,outcome\na,North,0.1,\na,South,0.2,0\na,NORTH,0.1,1\n";

    [Fact]
    public void AMissingColumnListsThoseFound() =>
        Refused(
            () => Read("Export\nmrn,news2,died\n1,0.1,0\n2,0.2,1"),
            "row 2",
            "no column 'score'",
            "'mrn', 'news2', 'died'",
            "--column score=NAME"
        );

    [Fact]
    public void AValueThatIsARolesNameIsNotTheHeader() =>
        Refused(() => Read("risk,died,arm\n0.1,0,control\n0.2,1,treated"), "'risk', 'died', 'arm'");

    [Fact]
    public void OneMessageOffersEveryLikelyMatchReadyForAShell() =>
        Refused(
            () => Read("Patient ID,Risk %,Died,Site,Date $x\n1,0.1,0,a,2024-01-01"),
            "add --column \"score=Risk %\". You may also need --column outcome=Died --column \"id=Patient ID\" --column 'time=Date $x'"
        );

    [Fact]
    public void OffersButNeverTakesALikelyColumn()
    {
        const string Text = "old_risk,NewRisk,outcome,hospital\n0.1,0.2,0,West";

        Refused(() => Read(Text), "--column score=old_risk or --column score=NewRisk");
        var history = Read(Text, Column("Score", "newrisk"));
        Assert.Equal((0.2, "all"), (history.Rows()[0].Score, history.Rows()[0].Site));
        Assert.Contains("--column site=hospital", Assert.Single(history.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void TwoColumnsOfOneNameAreChosenByPosition()
    {
        const string Text = "score,outcome,Score \n0.1,0,0.2";

        Refused(() => Read(Text), "--column score=#1 or --column score=#3");
        Assert.Equal(0.2, Read(Text, Column("score", "#3")).Rows()[0].Score);
    }

    [Fact]
    public void RefusesAChoiceThatFitsNothing()
    {
        Refused(() => Read(Clean, Column("scor", "age")), "'scor'", "score, outcome, id");
        Refused(() => Read(Clean, Column("site", "ward")), "no column 'ward'");
        Refused(() => Read(Clean, Column("score", "")), "needed for the score");
    }

    [Fact]
    public void TheSpecDecidesWhichColumnsAreNeeded()
    {
        const string Text = "score,outcome,sex\n0.1,0,male";

        Refused(() => Read(Text, spec: Spec), "no column 'age'", "to go without, add --column age=");
        Assert.Equal("sex=male", Read(Text, Column("age", ""), Spec).Rows()[0].Values);
        Refused(() => Read(Text, spec: new ModelSpec { OutcomeWindowDays = 30 }), "no column 'time'");
        Refused(() => Read(Text, spec: new ModelSpec { LearnFromTreated = false }), "no column 'treated'");
    }

    [Fact]
    public void OneIdWithTwoDifferentRowsIsRefused() =>
        Refused(
            () => Read(TwoRowsOneId, new FileChoices { SkipInvalid = true }),
            "row 4, column 'id'",
            "also in row 2",
            "--repeated-ids first or --repeated-ids last"
        );

    [Fact]
    public void EachRemedyForARepeatedIdWorks()
    {
        Assert.Equal(
            [null, false],
            Read(TwoRowsOneId, new FileChoices { RepeatedIds = RepeatedIds.First }).Rows().Select(row => row.Outcome)
        );
        Assert.Equal(
            [false, true],
            Read(TwoRowsOneId, new FileChoices { RepeatedIds = RepeatedIds.Last }).Rows().Select(row => row.Outcome)
        );
        Assert.Equal(["row-1", "row-2", "row-3"], Read(TwoRowsOneId, Column("id", "")).Rows().Select(row => row.Id));
    }

    [Fact]
    public void AnExactRepeatCountsOnce()
    {
        var history = Read("id,score,outcome\na,0.1,1\na,10%,yes\nA,0.1,1");

        Assert.Equal(["a", "A"], history.Rows().Select(row => row.Id));
        Assert.Contains("Ignored 1 row (row 3)", Assert.Single(history.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void SkippedRowsAreCountedAndSavedWithTheirReasons()
    {
        const string Text = "id,score,outcome\na,NA,0\nb,0.2,1\n=c,0.3,2\nd,0.4\n";
        using var skipped = new StringWriter { NewLine = "\n" };

        Refused(() => Read(Text), "cases, row 2, column 'score': the row has no score", "3 of the 4 rows are invalid");
        var history = Read(Text, new FileChoices { SkipInvalid = true }, skipped: skipped);

        Assert.Equal(("b", 3), (Assert.Single(history.Rows()).Id, history.Skipped));
        Assert.Equal(
            """
            row,reason,id,score,outcome
            2,"in column 'score', the row has no score",a,NA,0
            4,"in column 'outcome', '2' is not 1 or 0, true or false, or yes or no",'=c,0.3,2
            5,"the row has 2 cells but the header has 3; the row may be cut short",d,0.4

            """,
            skipped.ToString()
        );
    }

    [Fact]
    public void SkippingEveryRowIsRefused() =>
        Refused(() => Read("score,outcome\nhigh,0", new FileChoices { SkipInvalid = true }), "every row was skipped", "'high'");

    [Fact]
    public void AFormIsNotToldOfFlags() =>
        Assert.DoesNotContain(
            "--",
            Refused(
                () => Read("time,score,outcome\n03/04/2025,0.1,0", new FileChoices { InForm = true }),
                "set 'dates' to dmy or mdy"
            ).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void ThePreviewSuggestsAMatchingThatReads()
    {
        var content = Bytes(
            "Export of 2025\n\nEncounterID;AdmitDate;hospital_id;Predicted risk;Died;Age (years);x;x\n"
                + "7;2024-03-14;West;0,2;no;71;1;2\n8;2024-03-15;West;0,3;no;72;1;2"
        );
        using var file = Open(content);

        var preview = FilePreview.Of(file, ["age"], new FileChoices());

        Assert.Equal(["EncounterID", "AdmitDate", "hospital_id", "Predicted risk", "Died", "Age (years)", "#7", "#8"], preview.Columns);
        Assert.Equal("0,2", preview.Rows[0][3]);
        var history = Read(content, new FileChoices { Columns = preview.Suggested }, Spec with { Variables = [Spec.Variables[0]] });
        Assert.Equal(new Case("7", new DateTime(2024, 3, 14), "West", 0.2, false, "age=71"), history.Rows()[0]);
    }
}
