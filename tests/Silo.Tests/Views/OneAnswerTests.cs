using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using MathNet.Numerics.Distributions;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Dashboard.Reports;
using RevisionGrid.Dashboard.Sections;
using RevisionGrid.Dashboard.Views;
using RevisionGrid.Figures;
using RevisionGrid.Revision;
using RevisionGrid.Silo.Tests.Cli;

namespace RevisionGrid.Silo.Tests.Views;

/// <summary>One simulated file is replayed and imported, and everything that answers "did revising help?" is asked.</summary>
public sealed class OneAnswerTests(TestSilo silo) : RemoteTest(silo)
{
    private static readonly Caller Viewer = new()
    {
        Tenant = TestSilo.Tenant,
        Id = "viewer",
        Name = "Viewer",
        Role = Role.Viewer,
    };

    [Theory]
    [InlineData(4000, 1.0, 0.0, Effect.Helps, "Revising helped", "It would have helped")]
    [InlineData(4000, 0.0, 0.7, Effect.Harms, "Revising did harm", "It would have done worse")]
    [InlineData(12_000, 0.0, 0.17, Effect.CostsLittle, "Revising was slightly worse", "No, slightly worse")]
    [InlineData(1000, 0.0, 0.02, Effect.Unclear, "Revising made no clear difference", "No clear difference")]
    [InlineData(25, 0.0, 0.0, Effect.TooFew, "there is no telling", "Too few events to tell")]
    public async Task TheTerminalTheApiThePageAndTheReportsAgree(
        int count,
        double error,
        double prior,
        Effect effect,
        string said,
        string shown
    )
    {
        var file = Work.Write("cases.csv", Simulate(count, error));

        // A firm prior holds the revision at a chosen distance from the score.
        var variance = prior > 0 ? 1e-6 : 1;
        var spec = Work.Write(
            "spec.json",
            SpecJson.Write(
                new()
                {
                    Method = RevisionMethod.Blr,
                    Prior = new()
                    {
                        Mean = [prior, 1],
                        Covariance =
                        [
                            [variance, 0],
                            [0, variance],
                        ],
                    },
                }
            )
        );
        var terminal = (await Work.Run("replay", file, "--spec", spec, "--report", Work.PathOf("report.html"))).Text;
        var json = (await Work.Run("replay", file, "--spec", spec, "--json")).Json;
        _ = (await Remote("import", file, "--spec", spec)).Text;
        var verdict = await Silo.Admin.Get<ModelVerdict>($"{Route}/verdict");
        var overview = (await Silo.Admin.Get<ModelOverview[]>("overview")).Single(model => model.Model == Model);
        var figures = Silo.Services.GetRequiredService<IFigures>();
        var page = await Html.Of<Answers>(nameof(Answers.Overview), await figures.Overview(Viewer, new(Model)));
        var report = await ReportFile.Html(await figures.Report(Viewer, new(Model)));

        var replayed = json.GetProperty("benefit").Deserialize<Benefit>(ContractJson.Options);
        Assert.All([replayed, verdict.Benefit, overview.Benefit, overview.Sites.Single().Benefit], benefit =>
        {
            Assert.Equal(effect, benefit.Effect);
            Assert.Equal(replayed.Saving?.Value ?? 0, benefit.Saving?.Value ?? 0, 1e-9);
            Assert.Equal(replayed.Saving?.Lower ?? 0, benefit.Saving?.Lower ?? 0, 1e-9);
        });
        Assert.Contains(said, json.GetProperty("verdict").GetString());
        Assert.EndsWith($"\n{json.GetProperty("verdict").GetString()}\n", terminal);
        Assert.All([page, report, Work.Read("report.html")], html =>
        {
            var text = WebUtility.HtmlDecode(html);
            Assert.Contains($"answer-text\">{shown}<", text);
            Assert.Contains(Phrases.Evidence(verdict.Benefit, Provenance.Replayed), text);
            Assert.Contains(Headline.Of(verdict.Served.Discrimination, mayReassure: true).Evidence, text);
            Assert.All([verdict.Original.Calibration, verdict.Served.Calibration], calibration =>
            {
                Assert.Contains($"answer-text\">{Phrases.Name(calibration.Standing)}<", text);
                Assert.Contains(Phrases.Evidence(calibration), text);
            });
        });
    }

    private static string Simulate(int count, double error)
    {
        var (random, csv) = (new Random(4), new StringBuilder("id,time,score,outcome\n"));
        var start = new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        for (var i = 0; i < count; i++)
        {
            var logit = Normal.Sample(random, -1.5, 1);
            var outcome = random.NextDouble() < LogOdds.Sigmoid(logit + error) ? 1 : 0;
            csv.Append(CultureInfo.InvariantCulture, $"{i},{start.AddMinutes(30 * i):s}Z,{LogOdds.Sigmoid(logit):F6},{outcome}\n");
        }

        return csv.ToString();
    }
}
