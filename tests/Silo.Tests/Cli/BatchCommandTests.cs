using Microsoft.AspNetCore.Http;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class BatchCommandTests(TestSilo silo) : RemoteTest(silo)
{
    private const string Night = "id;site;score;time\n=a;West;20%;14.03.2026\nb;East;0,3;15.03.2026\nc;west;0,4;16.03.2026\n";

    [Fact]
    public async Task TheSamplesRunWithAServiceKeyAndRerunSafely()
    {
        _ = await Silo.Admin.Put(Route, File.ReadAllText(Spec));
        var key = (await Silo.Client(Role.Service)).Key;

        var risks = (await RemoteAs(key, "predict", Workspace.Sample("new-cases.csv"))).Text;
        var first = (await RemoteAs(key, "outcomes", Workspace.Sample("new-outcomes.csv"))).Text;
        var second = (await RemoteAs(key, "outcomes", Workspace.Sample("new-outcomes.csv"))).Text;

        Assert.Equal(risks, (await RemoteAs(key, "predict", Workspace.Sample("new-cases.csv"))).Text);
        Assert.StartsWith("Sent 12 outcomes: 12 learned, 0 held, 0 excluded, 0 duplicate, 0 refused.", first, StringComparison.Ordinal);
        Assert.StartsWith("Sent 12 outcomes: 0 learned, 0 held, 0 excluded, 12 duplicate, 0 refused.", second, StringComparison.Ordinal);
        foreach (var (given, answer) in Workspace.Csv(File.ReadAllText(Workspace.Sample("new-cases.csv"))).Zip(Workspace.Csv(risks)))
        {
            var stored = await Silo.Admin.Get<CaseDetails>($"{Route}/sites/{Uri.EscapeDataString(given["site"])}/cases/{given["id"]}");
            Assert.Equal(
                (given["id"], stored.Risk, Number(given["score"]), given["age"]),
                (answer["id"], Number(answer["risk"]), stored.Score, stored.Values["age"].ToString())
            );
        }
    }

    [Fact]
    public async Task AnUnknownOutcomeIsReportedAndTheRestGoIn()
    {
        Assert.Equal(["'=a", "b", "c"], Workspace.Csv((await Predict(Night)).Text).Select(row => row["id"]));
        var file = Work.Write("outcomes.csv", "id,site,outcome\n'=a,West,yes\nnever,West,1\nb,East,\nc,West,0\n");

        var run = await Remote("outcomes", file, "--out", Work.PathOf("receipts.csv"));

        run.Failed(2, "refused 1 row and took 2", "--skip-invalid");
        Assert.Contains("outcomes.csv, row 3: ", run.Error, StringComparison.Ordinal);
        Assert.Contains(
            "2 learned, 0 held, 0 excluded, 0 duplicate, 1 refused. 1 row had no outcome yet.",
            run.Output,
            StringComparison.Ordinal
        );
        Assert.Equal(["learned", "refused", "learned"], Workspace.Csv(Work.Read("receipts.csv")).Select(row => row["status"]));
        Assert.Equal(2, (await Silo.Admin.Get<SiteStatus>($"{Route}/sites/west")).Learned);
        Assert.Contains("2 duplicate, 1 refused", (await Remote("outcomes", file, "--skip-invalid")).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnOutcomeThatComesBeforeItsCaseCanBeKept()
    {
        _ = (await Predict(Night)).Text;
        var file = Work.Write("outcomes.csv", "id,site,outcome\nlater,West,1\nc,West,0\n");

        Assert.Contains("0 refused, 1 kept", (await Remote("outcomes", file, "--keep-if-early")).Text, StringComparison.Ordinal);
        _ = (await Predict("id,site,score,time\nlater,West,0.2,2026-03-17\n")).Text;

        Assert.Equal(2, (await Silo.Admin.Get<SiteStatus>($"{Route}/sites/west")).Learned);
    }

    [Fact]
    public async Task PredictPassesOnTheServersWarningsAndNamesALaterVersion()
    {
        Assert.DoesNotContain("version", (await Predict(Night)).Error, StringComparison.Ordinal);
        _ = await Silo.Admin.Post<ChangeResult>($"{Route}/versions", """{"spec": {}, "start": "fresh", "reason": "A new score"}""");

        var run = await Remote(
            "predict",
            Work.Write("old.csv", "id,site,score,time\nd,West,0.2,2026-03-17\ne,West,0.2,2016-03-17\nf,West,0.2,2016-03-17\n")
        );

        Assert.Contains("old.csv, row 3 and 1 later row: time is a year or more before", run.Error, StringComparison.Ordinal);
        Assert.Contains("Answered 3 cases, under version 2 of the model.", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ADryRunSaysWhatWouldBeSentAndSendsNothing()
    {
        var risks = Work.Write("risks.csv", "yesterday");
        var tried = (await Predict(Night, "--dry-run", "--out", risks)).Text;

        Assert.Contains(
            "3 cases at 2 sites.\nAs risks, the scores run from 20% to 40%, with a mean of 30%.",
            tried,
            StringComparison.Ordinal
        );
        Assert.EndsWith("2026-03-14 00:00 to 2026-03-16 00:00 UTC.\n  West: 2 cases\n  East: 1 case\n", tried, StringComparison.Ordinal);
        Assert.Empty(Workspace.Csv((await Remote("export")).Text));
        Assert.Equal("yesterday", File.ReadAllText(risks));

        _ = (await Predict(Night)).Text;
        string[] outcomes = ["outcomes", Work.Write("outcomes.csv", "id,site,outcome\nb,East,2\nc,West,1\n'=a,West,"), "--event", "2"];
        Assert.Contains("1 event and 1 non-event. 1 row had no", (await Remote([.. outcomes, "--dry-run"])).Text, StringComparison.Ordinal);
        Assert.Contains("2 learned, 0 held, 0 excluded, 0 duplicate", (await Remote(outcomes)).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnIdWrittenAsADecimalFindsItsCaseUnderEitherSpelling()
    {
        Assert.Equal("7", Workspace.Csv((await Predict("id,site,score\n7.0,West,0.1")).Text)[0]["id"]);
        _ = await Silo.Admin.Post<Prediction>(
            $"{Route}/predictions",
            new PredictionRequest
            {
                Site = "West",
                Id = "8.0",
                Score = 0.1,
            }
        );

        var run = await Remote("outcomes", Work.Write("outcomes.csv", "id,site,outcome\n7.0,West,1\n8.0,West,0"));

        Assert.Contains("2 learned", run.Text, StringComparison.Ordinal);
        (await Predict("id,site,score\n1.23457E+11,West,0.1")).Failed(2, "lost digits");
    }

    [Fact]
    public async Task NoFlagIsOfferedThatTheCommandLacksOrThatHidesAWrongFile()
    {
        var percentages = await Predict("id,site,score\na,West,12\nb,West,31");
        var unknown = await Remote("outcomes", Work.Write("outcomes.csv", "id,site,outcome\nx,West,1\ny,West,0"));

        percentages.Failed(2, "look like percentages");
        unknown.Failed(2, "most of them");
        Assert.DoesNotMatch("--score-scale|--skip-invalid", percentages.Error + unknown.Error);
    }

    [Fact]
    public async Task OutcomesGoOldestFirst()
    {
        _ = (await Predict(Night)).Text;

        _ = (
            await Remote(
                "outcomes",
                Work.Write("outcomes.csv", "id,site,outcome,time\nc,West,0,2026-03-16\nb,East,1,2026-03-15"),
                "--out",
                Work.PathOf("receipts.csv")
            )
        ).Text;

        Assert.Equal(["b", "c"], Workspace.Csv(Work.Read("receipts.csv")).Select(row => row["id"]));
    }

    [Fact]
    public async Task AChangedCaseGetsAnErrorAndNoRisk()
    {
        var first = Workspace.Csv((await Predict(Night)).Text);

        var run = await Predict(Night.Replace("0,3", "0,9"));

        run.Failed(2, "refused 1 row");
        var second = Workspace.Csv(run.Output);
        Assert.Equal([first[0]["risk"], "", first[2]["risk"]], second.Select(row => row["risk"]));
        Assert.NotEmpty(second[1]["error"]);
    }

    [Theory]
    [InlineData("d;West;;17.03.2026", "no score")]
    [InlineData(";West;0,1;17.03.2026", "no id")]
    [InlineData("d;;0,1;17.03.2026", "no site")]
    public async Task ABadRowStopsTheBatchBeforeAnythingIsSent(string row, string message)
    {
        (await Predict(Night + row)).Failed(2, "row 5", message);
        Assert.Empty(Workspace.Csv((await Remote("export")).Text));

        Assert.Equal(3, Workspace.Csv((await Predict(Night + row, "--skip-invalid")).Text).Count);
    }

    [Fact]
    public async Task AColumnThatMayBeTheSiteIsNotPassedOver()
    {
        const string File = "id,hospital,score\na,West,0.1";

        (await Predict(File)).Failed(2, "--column site=hospital");
        Assert.Equal("East", Workspace.Csv((await Predict(File, "--site", "East")).Text)[0]["site"]);
        Assert.Equal("all", Workspace.Csv((await Predict("id,score\na,0.1")).Text)[0]["site"]);
    }

    [Fact]
    public async Task ANightWithNoCasesIsFineButAnEmptyFileIsNot()
    {
        Assert.Empty(Workspace.Csv((await Predict("id,site,score\n")).Text));
        Assert.StartsWith(
            "Sent 0 outcomes",
            (await Remote("outcomes", Work.Write("outcomes.csv", "id,site,outcome\n"))).Text,
            StringComparison.Ordinal
        );
        (await Predict("")).Failed(2, "empty");
    }

    [Fact]
    public async Task WaitsAsLongAsTheServerAsks()
    {
        var clock = new RecordedWaits();
        Work.Clock = clock;
        await using var server = Through = await FaultyServer.Start(Silo, "/predictions", (request, http, _) =>
        {
            if (request <= 2)
            {
                (http.Response.StatusCode, http.Response.Headers.RetryAfter) = request == 1 ? (429, "7") : (503, "31");
            }

            return Task.FromResult(request <= 2);
        });

        Assert.Equal(3, Workspace.Csv((await Predict(Night)).Text).Count);
        Assert.Equal([7, 31], clock.Seconds);
    }

    [Fact]
    public async Task AnExportThatBreaksOffLeavesTheOldFile()
    {
        var path = Work.Write("export.csv", "yesterday");
        await using var server = Through = await FaultyServer.Start(Silo, "/export", async (_, http, _) =>
        {
            (http.Response.ContentType, http.Response.ContentLength) = ("text/csv", 1000);
            await http.Response.WriteAsync("site,id\n");
            return true;
        });

        (await Remote("export", "--out", path, "--retry-seconds", "0")).Failed(1, Through.Url);

        Assert.Equal("yesterday", File.ReadAllText(Assert.Single(Directory.GetFiles(Work.PathOf("")))));
    }

    [Fact]
    public async Task VerifyFailsAndNamesTheEntryThatDisagrees()
    {
        await using var server = Through = await FaultyServer.Start(Silo, "/verify", async (_, http, _) =>
        {
            await http.Response.WriteAsJsonAsync(
                new Verification(false, 1, 9, 4, 2, new Disagreement("West", 7, "a", "The risk differs.")),
                ContractJson.Options
            );
            return true;
        });

        var run = await Remote("verify");

        Assert.Equal(1, run.Exit);
        Assert.Contains("failed at entry 7 of the site 'West', case 'a': The risk differs.", run.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task SaysWhatIsWrongWithTheKeyModelOrAddress()
    {
        (await Remote("export")).Failed(2, "no model");
        (await RemoteAs("rg_wrong", "export")).Failed(2, "does not accept the key");
        (await RemoteAs((await Silo.Client(Role.Viewer)).Key, "verify")).Failed(2, "viewer");
        (await Work.Run("verify", "--model", "m", "--key", "k", "--url", "127.0.0.1")).Failed(2, "http://");

        Through = await FaultyServer.Start(Silo, "/verify", (_, _, _) => Task.FromResult(true));
        var url = Through.Url;
        (await Remote("verify")).Failed(2, "not as RevisionGrid does");
        await Through.DisposeAsync();
        (await Work.Run("verify", "--model", "m", "--key", "k", "--url", url, "--retry-seconds", "0")).Failed(1, $"Cannot reach {url}");
    }

    private async Task<CommandResult> Predict(string content, params string[] args)
    {
        _ = await Silo.Admin.Put(Route, "{}");
        return await Remote(["predict", Work.Write("night.csv", content), .. args]);
    }

    /// <summary>A clock whose timers ring at once.</summary>
    private sealed class RecordedWaits : TimeProvider
    {
        public List<double> Seconds { get; } = [];

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            // The limit on each attempt is no wait, and must not be cut short.
            if (dueTime > TimeSpan.FromMinutes(1))
            {
                return base.CreateTimer(callback, state, dueTime, period);
            }

            Seconds.Add(dueTime.TotalSeconds);
            return base.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
