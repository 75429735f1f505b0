using System.Net;
using System.Text.Json;

namespace RevisionGrid.Silo.Tests.Grains;

public class SetAsideTests(TestSilo silo) : IClassFixture<TestSilo>
{
    private const string Spec = """{"method": "marblr", "thresholds": [0.2]}""";

    // Twenty a day from 1 May. The sixth and seventh days are spoilt.
    private static readonly List<SimulatedCase> Cases =
    [
        .. SimulatedFeed
            .Make(1, 200, new(2026, 5, 1, 0, 0, 0, TimeSpan.Zero), perDay: 20)
            .Select((item, i) => i is >= 100 and < 140 ? item with { Outcome = 1 } : item),
    ];
    private static readonly object Spoilt = new
    {
        from = "2026-05-06",
        to = "2026-05-07",
        reason = "Stuck",
    };

    private ApiClient Api => silo.Admin;

    [Fact]
    public async Task APeriodGoesAfterItsPreviewAndComesBackAsItWas()
    {
        var model = await Prepare();
        var preview = await Api.Post<SetAsidePreview>($"{model}/sites/north/set-aside/preview", Spoilt);
        Assert.Equal((40, 40, 160), (preview.Cases, preview.Events, preview.ComparedCases));
        Assert.True(preview.MeanRiskAfter < 0.7 * preview.MeanRiskNow && preview.Thresholds[0].NoLongerFlagged > 0);
        await AssertLearned(model, Cases);

        await Api.Post<ChangeResult>($"{model}/sites/north/set-aside", Spoilt);
        await Api.Post<ChangeResult>($"{model}/sites/north/set-aside", Spoilt);
        await AssertLearned(model, [.. Cases[..100], .. Cases[140..]]);
        Assert.Equal(OutcomeStatus.SetAside, (await Api.Get<CaseDetails>($"{model}/sites/north/cases/{Cases[139].Id}")).Status);
        var again = await Api.Post<Prediction[]>(
            $"{model}/predictions",
            Cases[..100].Concat(Cases[140..]).Select(item => item.Prediction with { Id = $"x{item.Id}" })
        );
        Assert.Equal(preview.MeanRiskAfter!.Value, again.Average(answer => answer.Risk), 1e-12);

        await Api.Post<ChangeResult>(
            $"{model}/sites/north/bring-back",
            new
            {
                from = "2026-05-07",
                to = "2026-05",
                reason = "That day was right",
            }
        );
        await AssertLearned(model, [.. Cases[..100], .. Cases[120..]]);
        await silo.Restart();
        await Api.Post<ChangeResult>($"{model}/sites/north/bring-back", Spoilt);
        await AssertLearned(model, Cases);
        var audit = (await Api.Get<Page<AuditEntry>>($"audit?model={model.Split('/')[1]}&search=period.")).Items;
        Assert.Equal(["period.broughtBack", "period.broughtBack", "period.setAside"], audit.Select(entry => entry.Action));
    }

    [Fact]
    public async Task OutcomesAndCorrectionsOfThePeriodThatComeLaterStayAside()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases[..130]);
        await Api.Post<ChangeResult>($"{model}/sites/north/set-aside", Spoilt);

        await Api.Feed(model, Cases[130..]);
        await Api.Post<OutcomeReceipt>(
            $"{model}/corrections",
            new
            {
                site = "north",
                id = Cases[100].Id,
                outcome = 0,
                reason = "Mistyped",
            }
        );
        await AssertLearned(model, [.. Cases[..100], .. Cases[140..]]);

        await Api.Post<ChangeResult>($"{model}/sites/north/bring-back", Spoilt);
        await AssertLearned(
            model,
            [.. Cases[..100], Cases[100] with { Outcome = 0 }, .. Cases[101..130], .. Cases[140..], .. Cases[130..140]]
        );
    }

    [Fact]
    public async Task ManyCorrectionsAreOneRelearning()
    {
        var model = await Prepare();
        var corrections = Cases[100..140]
            .Select(item => new CorrectionRequest
            {
                Site = "north",
                Id = item.Id,
                Outcome = 0,
                Reason = "Stuck",
            })
            .ToList();

        var answers = await Api.Post<JsonElement[]>($"{model}/corrections", corrections.Append(corrections[0] with { Id = "unknown" }));

        Assert.Equal(404, answers[^1].GetProperty("status").GetInt32());
        await AssertLearned(model, [.. Cases.Select((item, i) => i is >= 100 and < 140 ? item with { Outcome = 0 } : item)]);
        var rows = await silo.Query<(long Sequence, byte[] Bytes)>(
            "select sequence, entries from journal where site = @site",
            new { site = await silo.SiteId(model) }
        );
        Assert.Single(rows.SelectMany(row => new RevisionGrid.Grains.JournalRow(row.Sequence, [], row.Bytes).Entries()), item =>
            item.Entry is RevisionGrid.Grains.Relearned
        );
    }

    [Fact]
    public async Task UnderTheSecondPersonRuleItWaitsForAnother()
    {
        var model = await Prepare();
        await Api.Put($"{model}/policy", new { secondPerson = true, reason = "Two people" });

        var proposed = await Api.Post<ChangeResult>($"{model}/sites/north/set-aside", Spoilt);
        await AssertLearned(model, Cases);
        await (await silo.Client(Role.Governor)).Post<Proposal>(
            $"proposals/{proposed.Proposal}/decision",
            new { approve = true, reason = "Agreed" }
        );

        await AssertLearned(model, [.. Cases[..100], .. Cases[140..]]);
    }

    [Theory]
    [InlineData("""{"from": "2026-05-07", "to": "2026-05-05", "reason": "r"}""", "from")]
    [InlineData("""{"from": "2031-01-01", "to": "2031-02-01", "reason": "r"}""", "from")]
    [InlineData("""{"from": "2026-05-06", "to": "7 May", "reason": "r"}""", "to")]
    [InlineData("""{"from": "2026-05-06", "to": "2026-05-07"}""", "reason")]
    public async Task AWrongRequestNamesItsField(string body, string field) =>
        (await Api.Post($"{await Prepare()}/sites/north/set-aside", body)).AssertRefused(HttpStatusCode.BadRequest, field);

    private async Task<string> Prepare()
    {
        var model = await silo.Model(Spec);
        await Api.Feed(model, Cases);
        return model;
    }

    private async Task AssertLearned(string model, List<SimulatedCase> cases)
    {
        Assert.Equal(SimulatedCases.Posterior(Spec, cases), (await Api.Get<SiteStatus>($"{model}/sites/north")).Coefficients);
        var served = (await Api.Get<ModelMetrics>($"{model}/metrics")).Served;
        Assert.Equal((cases.Count, cases.Sum(item => item.Outcome)), (served.Cases, served.Events));
        await Api.AssertVerifies(model);
    }
}
