using RevisionGrid.CaseFiles;
using static System.FormattableString;

namespace RevisionGrid.Silo.Tests.Files;

public sealed class SpecProposalTests
{
    [Fact]
    public void AnExportGivesColumnsLevelsCentresAndScalesThatTheReaderThenTakes()
    {
        string Age(int i) => i % 100 == 0 ? "999" : $"{50 + (i % 41)}";
        string Sex(int i) => i == 599 ? "other" : ((string[])["F", "f", "M"])[i % 3];
        var text = Rows("Encounter;Admit date;Hospital;Risk;Died;Age;Sex;Creatinine", i =>
            $"E{i};2024-03-{1 + (i % 28):00};H{i % 2};{2 + (i % 40)},5;{(i % 7 == 0 ? "yes" : "no")};{Age(i)};{Sex(i)};1,{i % 50:00}"
        );

        var proposal = Propose(text);

        string[] roles = ["id", "time", "site", "score", "outcome"];
        Assert.Equal(["Encounter", "Admit date", "Hospital", "Risk", "Died"], roles.Select(role => proposal.Columns[role]));
        Assert.Equal((ScoreScale.Percent, false, null), (proposal.Spec.ScoreScale, proposal.Spec.AssumeNoEvent, proposal.Spec.Episodes));
        var (age, sex, creatinine) = (proposal.Spec.Variables[0], proposal.Spec.Variables[1], proposal.Spec.Variables[2]);
        Assert.InRange(age.Center.Value, 69, 71);
        Assert.InRange(age.Scale.Value, 14, 16);
        Assert.Equal(["F", "M", "other"], sex.Levels);
        Assert.Equal(1.25, creatinine.Center);
        Assert.All(proposal.Spec.Variables, variable => Assert.Equal(VariableUse.Monitor, variable.Use));
        var history = Sample.Read(text, new() { Columns = proposal.Columns }, proposal.Spec);
        Assert.Equal(600, history.Cases.Count);
        Assert.DoesNotContain(history.Warnings, warning => warning.Contains("unknown level", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Patient name", "P{1}", "identify a patient")]
    [InlineData("ZIP", "0{1}139", "identify a patient")]
    [InlineData("account", "88{0:0000}", "identify a patient")]
    [InlineData("comment", "seen by {0}", "more than 20")]
    [InlineData("discharge date", "2024-01-1{1}", "dates")]
    [InlineData("death at one year", "{2}", "another outcome")]
    [InlineData("left to", "place {2}", "gives the outcome away")]
    [InlineData("other", "0.{0:000}", "challenger")]
    [InlineData("unit", "mg", "does not vary")]
    [InlineData("slope", "level {1}", "cannot be a variable's")]
    public void AColumnThatShouldNotBeStoredOrComparedIsLeftOutWithTheReason(string name, string cell, string reason)
    {
        var proposal = Propose(
            Rows($"id,time,score,outcome,{name}", i => $"{i},2024-01-01,0.2,{i % 2},{string.Format(null, cell, i, i % 3, i % 2)}")
        );

        Assert.Empty(proposal.Spec.Variables);
        Assert.EndsWith($": '{name}'.", Assert.Single(proposal.Notes));
        Assert.Contains(reason, proposal.Notes[0]);
    }

    [Theory]
    [InlineData(0.01, 0.0, ScoreScale.Probability)]
    [InlineData(1.1, 0.0, ScoreScale.Percent)]
    [InlineData(0.1, -4.0, ScoreScale.Logit)]
    public void TheScaleIsReadOffTheScoresAndNotOffACode(double step, double least, ScoreScale scale)
    {
        var text = Rows("score,outcome", i => Invariant($"{(i % 5 == 0 ? 99 : least + (step * (i % 60))):0.00},{i % 2}"));

        Assert.Equal(scale, Propose(text).Spec.ScoreScale);
    }

    [Fact]
    public void HourlyScoresWithNoOutcomeProposeEpisodesAndATableOfEvents()
    {
        var proposal = Propose(Rows("stay_id,time,score", i => $"S{i / 20},2024-01-01 {i % 20:00}:00,0.0{i % 9}"));

        Assert.NotNull(proposal.Spec.Episodes);
        Assert.True(proposal.Spec.AssumeNoEvent);
        Assert.Equal("stay_id", proposal.Columns["episode"]);
    }

    [Fact]
    public void AChosenColumnIsKeptAndIsNoVariable()
    {
        var text = Rows("output,outcome", i => $"{i % 50}.5,{i % 2}");

        Assert.Single(Propose(text).Spec.Variables);
        var chosen = Propose(text, Sample.Column("score", "output")).Spec;
        Assert.Equal((0, ScoreScale.Percent), (chosen.Variables.Count, chosen.ScoreScale));
    }

    private static string Rows(string header, Func<int, string> row) =>
        string.Join('\n', Enumerable.Range(0, 600).Select(row).Prepend(header));

    private static SpecProposal Propose(string text, FileChoices choices = null)
    {
        using var file = Sample.Open(Sample.Bytes(text));
        return SpecProposal.Of(file, choices ?? new());
    }
}
