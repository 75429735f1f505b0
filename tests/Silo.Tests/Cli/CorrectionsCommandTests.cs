namespace RevisionGrid.Silo.Tests.Cli;

public sealed class CorrectionsCommandTests(TestSilo silo) : RemoteTest(silo)
{
    private string Corrections => Work.Write("corrections.csv", "id,site,outcome\na,A,0\nb,A,\nc,A,1\nd,A,0");

    [Fact]
    public async Task AnEmptyOutcomeIsWithdrawnOnlyWhenThatIsAskedFor()
    {
        await FourEvents();

        var first = await Remote("corrections", Corrections, "--reason", "Recoded.");

        Assert.Contains("Sent 3 corrections: 2 corrected, 0 withdrawn, 1 unchanged, 0 refused.", first.Text);
        Assert.Contains("Passed over 1 row with no outcome", first.Error);
        Assert.Equal((0, 1), ((await Case("a")).Outcome, (await Case("b")).Outcome));
        Assert.True((await Case("d")).Treated);

        var second = await Remote("corrections", Corrections, "--reason", "Recoded.", "--withdraw-empty");

        Assert.Contains("Sent 4 corrections: 0 corrected, 1 withdrawn, 3 unchanged, 0 refused.", second.Text);
        Assert.Equal(OutcomeStatus.Withdrawn, (await Case("b")).Status);
    }

    [Fact]
    public async Task ADryRunOrABlankReasonChangesNothing()
    {
        await FourEvents();

        var trial = await Remote("corrections", Corrections, "--reason", "Recoded.", "--withdraw-empty", "--dry-run");
        (await Remote("corrections", Corrections, "--reason", " ")).Failed(2, "--reason");

        Assert.Contains("1 to an event, 2 to no event, and 1 to withdraw.", trial.Text);
        Assert.Equal((1, 1), ((await Case("a")).Outcome, (await Case("b")).Outcome));
    }

    [Fact]
    public async Task AnUnknownCaseIsRefusedAndTheOthersGoIn()
    {
        await FourEvents();

        var run = await Remote("corrections", Work.Write("some.csv", "id,site,outcome,treated\nz,A,0,\nd,A,1,0"), "--reason", "Recoded.");

        Assert.Equal(2, run.Exit);
        Assert.Contains("refused 1 row and took 1", run.Error);
        Assert.False((await Case("d")).Treated);
    }

    private Task<CaseDetails> Case(string id) => Silo.Admin.Get<CaseDetails>($"{Route}/sites/A/cases/{id}");

    private async Task FourEvents()
    {
        var history = Work.Write("history.csv", "id,site,score,outcome,treated\na,A,0.1,1,0\nb,A,0.2,1,0\nc,A,0.3,1,0\nd,A,0.4,1,1");
        Assert.Contains("4 cases", (await Remote("import", history)).Text);
    }
}
