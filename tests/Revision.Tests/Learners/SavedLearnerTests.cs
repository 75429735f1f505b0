using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

public sealed class SavedLearnerTests
{
    private static readonly RevisionModel Batched = Model(""" "method": "marblr", "batchSize": 10 """);

    [Fact]
    public void ALearnerThatHasGainedAFieldStillLoadsTheLayoutBefore()
    {
        var released = new SiteLearner(Batched);
        Draw(seed: 1, 25).ForEach(one => released.Learn(one.Features(Batched), one.Outcome == true));
        var old = released.Save();

        var upgraded = new WithAField(Batched.Method.Start());
        SavedLearner.Read(Batched, old, upgraded);
        var saved = SavedLearner.Write(Batched, upgraded);

        Assert.Equal([2, .. old[1..4], WithAField.AtTheStart, .. old[4..]], saved);
        Assert.Throws<InvalidDataException>(() => SiteLearner.Load(Batched, saved));
    }

    [Fact]
    public void TheNewLayoutKeepsTheField()
    {
        var (before, after) = (new WithAField(Batched.Method.Start()), new WithAField(Batched.Method.Start()));
        before.Field[0] = 3;

        SavedLearner.Read(Batched, SavedLearner.Write(Batched, before), after);

        Assert.Equal([3], after.Field);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1.5)]
    [InlineData(3)]
    public void ALayoutThatWasNeverWrittenIsRefused(double layout)
    {
        double[] state = [layout, .. new SiteLearner(Batched).Save()[1..]];

        var refusal = Assert.Throws<InvalidDataException>(() => SavedLearner.Read(Batched, state, new WithAField(Batched.Method.Start())));

        Assert.Contains("later version", refusal.Message, StringComparison.Ordinal);
    }

    private sealed class WithAField(Posterior released) : Posterior
    {
        public const double AtTheStart = 7;

        public double[] Field { get; } = [AtTheStart];

        public override int Layout => 2;

        public override double? ShiftChance => released.ShiftChance;

        public override IReadOnlyList<MarkovFilter> Filters => released.Filters;

        public override double Predict(ReadOnlySpan<double> z, ref Mixture logit) => released.Predict(z, ref logit);

        public override void Learn(ReadOnlySpan<double> z, bool outcome, DateTime? time) => released.Learn(z, outcome, time);

        public override Mixture Coefficient(int feature) => released.Coefficient(feature);

        public override void Visit(ref StateCursor cursor)
        {
            if (cursor.Layout >= 2)
            {
                cursor.Visit(Field);
            }

            released.Visit(ref cursor);
        }
    }
}
