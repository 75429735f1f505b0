namespace RevisionGrid.Silo.Tests.Grains;

/// <summary>Events are reported at once, and non-events only after the window.</summary>
public class NeighbourTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const int Window = 10;
    private const string Default = """{"outcomeWindowDays": 10}""";
    private const string Spec = """{"method": "marblr", "outcomeWindowDays": 10}""";

    private ApiClient Api => silo.Admin;
    private DateTimeOffset Now => silo.Clock.GetUtcNow();

    [Theory]
    [InlineData(20, 7, 70)]
    [InlineData(20, 30, 100)]
    [InlineData(1 / 7.0, 91, 700)]
    public async Task ALaterExtractOfNonEventsDoesNotRaiseTheRisks(double perDay, int extractEvery, int days)
    {
        var (model, twin) = (await silo.Model(Default), await silo.Model(Default));
        var cases = SimulatedFeed.Make(1, (int)(perDay * days), Now, perDay);
        var (answers, twins, unsent) = (new List<Prediction>(), new List<Prediction>(), new List<SimulatedCase>());
        foreach (var day in cases.GroupBy(item => (item.Time - cases[0].Time)!.Value.Days))
        {
            silo.Clock.SetUtcNow(day.Last().Time!.Value);
            twins.AddRange(await Api.Feed(twin, day));
            answers.AddRange(await Api.Post<Prediction[]>($"{model}/predictions", day.Select(item => item.Prediction)));
            unsent.AddRange(day);
            bool IsSent(SimulatedCase item) => item.Outcome == 1 || (day.Key % extractEvery == 0 && item.Time <= Now.AddDays(-Window));
            await Api.Post<OutcomeReceipt[]>($"{model}/outcomes", unsent.Where(IsSent).Select(item => item.Result));
            unsent.RemoveAll(IsSent);
        }

        Assert.InRange(SimulatedFeed.ExpectedLoss(answers) / SimulatedFeed.ExpectedLoss(twins), 0.98, 1.02);
        Assert.InRange((await Api.Get<ModelMetrics>($"{model}/metrics")).Original.OeRatio!.Lower!.Value, 0, 1.1);
        Assert.True((await Api.Get<SiteStatus>($"{model}/sites/north")) is { Hold: null } status && status.Learned > cases.Count / 2);
        await Api.AssertVerifies(model);
    }

    [Fact]
    public async Task WhatBecomesReadyTogetherIsLearnedInTheCasesOrder()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedFeed.Make(2, 300, Now, perDay: 1000));
        await Api.Post<Prediction[]>($"{model}/predictions", cases.Select(item => item.Prediction));
        await Api.Post<OutcomeReceipt[]>($"{model}/outcomes", cases.Where(item => item.Outcome == 1).Select(item => item.Result));
        silo.Clock.Advance(TimeSpan.FromDays(Window + 2));
        await silo.Restart();

        var waiting = await Api.Get<SiteStatus>($"{model}/sites/north");
        await Api.Post<OutcomeReceipt[]>($"{model}/outcomes", cases.Where(item => item.Outcome == 0).Reverse().Select(item => item.Result));

        Assert.Equal((0, cases.Sum(item => item.Outcome)), (waiting.Learned, waiting.Waiting));
        Assert.Contains("have none yet", waiting.WaitingFor);
        var status = await Api.Get<SiteStatus>($"{model}/sites/north");
        Assert.Equal((0, null), (status.Waiting, status.WaitingFor));
        Assert.Equal(SimulatedCases.Posterior(Spec, cases), status.Coefficients);
    }

    [Theory]
    [InlineData(3, Window + 31)]
    [InlineData(20, Window + 1)]
    public async Task OutcomesThatNeverComeHoldTheOthersBackOnlyIfManyAndUntilOverdue(int missingOneIn, int learnedAfterDays)
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedFeed.Make(3, 300, Now, perDay: 1000));
        var reported = cases.Where((_, i) => i % missingOneIn != 0).ToList();
        await Api.Post<Prediction[]>($"{model}/predictions", cases.Select(item => item.Prediction));
        await Api.Post<OutcomeReceipt[]>($"{model}/outcomes", reported.Select(item => item.Result));

        silo.Clock.Advance(TimeSpan.FromDays(learnedAfterDays - 2));
        Assert.Equal(0, (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Cases);
        silo.Clock.Advance(TimeSpan.FromDays(2));

        Assert.Equal(reported.Count, (await Api.Get<ModelMetrics>($"{model}/metrics")).Served.Cases);
        Assert.Equal(SimulatedCases.Posterior(Spec, reported), (await Api.Get<SiteStatus>($"{model}/sites/north")).Coefficients);
    }

    [Fact]
    public async Task OutcomesThatAllComeAfterTheWindowAreLearnedAsTheyArrive()
    {
        var (model, cases) = (await silo.Model(Spec), SimulatedFeed.Make(4, 60, Now.AddDays(-Window - 2), perDay: 1000));
        await Api.Post<Prediction[]>($"{model}/predictions", cases.Select(item => item.Prediction));

        var receipt = await Api.Post<OutcomeReceipt>($"{model}/outcomes", cases[30].Result);

        Assert.Equal(OutcomeStatus.Learned, receipt.Status);
    }
}
