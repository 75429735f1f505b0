using static RevisionGrid.Revision.Tests.SimulatedCases;

namespace RevisionGrid.Revision.Tests;

/// <summary>What every method must do. A new value of <see cref="RevisionMethod"/> is tested here without being named.</summary>
public sealed class MethodTests
{
    public static TheoryData<RevisionMethod> Methods => [.. Enum.GetValues<RevisionMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void ItsDescriptionIsTrueOfItsClass(RevisionMethod method)
    {
        var description = MethodDescription.Of(method);
        var model = new RevisionModel(new ModelSpec { Method = method });
        var learner = new SiteLearner(model);

        Assert.Equal(description.Method is not RevisionMethod.Blr, learner.ShiftChance is not null);
        Assert.Equal(description.Experts is not null, learner.ExpertWeights is not null);
        Assert.Equal(description.Takes(MethodKeys.ShareAcrossSites), model.Adopts);
        Assert.Equal(description.BoundNeedsBaseline, model.Method.TypeIBound(1000, 1) != model.Method.TypeIBound(1000, 9));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void WhatTheRoundsKeepOfASiteSharesWhatTheSiteDoes(RevisionMethod method)
    {
        var model = new RevisionModel(new ModelSpec { Method = method });
        var (site, kept) = (model.Method.Start(), model.Method.StartSharer());
        var neighbour = model.Method.Start();
        foreach (var (index, one) in Draw(seed: 1, 200).Index())
        {
            var z = Padded.Copy(one.Features(model));
            site.Learn(z, one.Outcome == true, one.Time);
            kept.Learn(z, one.Outcome == true, one.Time);
            neighbour.Learn(z, one.Outcome != true, one.Time);
            if (index % 50 == 0)
            {
                var others = model.Method.Others(model.Method.Pool([site.Share(), [], neighbour.Share()]), site.Share());
                site.Adopt(others);
                kept.Adopt(others);
            }
        }

        Assert.Equal(site.Share(), kept.Share());
        Assert.Equal(model.Adopts, site.Share().Length > 0);
    }

    [Fact]
    public void AnUnknownMethodIsRefused()
    {
        var unknown = new ModelSpec { Method = (RevisionMethod)99 };

        AssertRefused("method", "must be one of: auto, marblr, blr", () => _ = new RevisionModel(unknown));
        AssertRefused("method", "must be one of", () => RegretWords.Promise(unknown));
        AssertRefused("method", "must be one of", () => SpecRules.WithMethod(new ModelSpec(), unknown.Method));
    }
}
