using RevisionGrid.Dashboard.Setup;

namespace RevisionGrid.Silo.Tests.Web;

public sealed class SpecDraftTests
{
    [Fact]
    public void TheOutcomeWindowCannotBeSkipped()
    {
        Assert.Equal("outcomeWindowDays", Assert.Throws<RevisionGridException>(new SpecDraft().ToSpec).Field);
        Assert.Equal(
            SpecJson.Write(new() { Method = RevisionMethod.Hierarchical }),
            SpecJson.Write(new SpecDraft { WindowDays = 0 }.ToSpec())
        );
    }

    [Fact]
    public void AProposalLeavesTheWindowAndTheHorizonToBeAnswered()
    {
        var draft = new SpecDraft();
        draft.Take(
            new()
            {
                Episodes = new(),
                Variables =
                [
                    new()
                    {
                        Name = "sex",
                        Levels = ["f", "m"],
                        Use = VariableUse.Monitor,
                    },
                ],
            }
        );

        Assert.Equal("outcomeWindowDays", Assert.Throws<RevisionGridException>(draft.ToSpec).Field);
        draft.WindowDays = 1;
        Assert.Equal("episodes", Assert.Throws<RevisionGridException>(draft.ToSpec).Field);
        draft.Scoring = Scoring.Horizon;
        Assert.Equal("episodes", Assert.Throws<RevisionGridException>(draft.ToSpec).Field);
        draft.HorizonHours = 6;
        Assert.Equal(6, draft.ToSpec().Episodes.HorizonHours);
        Assert.Equal(["f", "m"], draft.ToSpec().Variables.Single().Levels);
    }

    [Fact]
    public void AnAddedVariableIsOnlyMonitored() =>
        Assert.Equal(
            VariableUse.Monitor,
            new VariableDraft(category: true) { Name = "race" }
                .ToSpec()
                .Use
        );

    [Fact]
    public void SettingsHiddenForTheChosenMethodAreLeftOut()
    {
        var draft = new SpecDraft
        {
            WindowDays = 0,
            Method = RevisionMethod.Blr,
            Alpha = 0.5,
            BatchSize = 10,
            ShareAcrossSites = false,
            Challengers = " refit \r\n\r\n",
        };

        Assert.Equal(
            SpecJson.Write(SpecJson.Parse("""{"method":"blr","batchSize":10,"challengers":["refit"]}""")),
            SpecJson.Write(draft.ToSpec())
        );
    }

    [Fact]
    public void ThresholdsAreTypedAndShownInPercent()
    {
        var thresholds = SpecDraft.ReadThresholds("0.5; 7%, 29 %");

        Assert.Equal([0.005, 0.07, 0.29], thresholds);
        Assert.Equal("0.5%, 7%, 29%", SpecDraft.WriteThresholds(thresholds));
    }

    [Theory]
    [InlineData("7,5")]
    [InlineData("0")]
    [InlineData("100")]
    [InlineData("-5")]
    [InlineData("high")]
    public void AThresholdInDoubtIsRefused(string text) =>
        Assert.Equal("thresholds", Assert.Throws<RevisionGridException>(() => SpecDraft.ReadThresholds(text)).Field);
}
