using RevisionGrid.Grains;
using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

/// <summary>What proves, afterwards, what was served and who changed what.</summary>
internal static class EvidenceRoutes
{
    private const string Csv = "text/csv";

    public static void MapEvidence(this RouteGroupBuilder api)
    {
        api.MapGet("/audit", (HttpRequest request, IGrainFactory grains) => grains.OwnTenant().GetAudit(new QueryValues(request).List()))
            .Needs(Permission.ReadCases)
            .Filters([.. QueryValues.Listed, "search"])
            .WithSummary("Who did what, when and why, newest first.");

        api.MapGet("/audit/export", (HttpContext http, IGrainFactory grains, Looks looks) =>
                Send(http, "audit.csv", EvidenceCsv.Audit(grains, looks, CallerContext.Current, new QueryValues(http.Request).List()))
            )
            .Needs(Permission.ReadCases)
            .Filters("model", "site", "from", "to", "search")
            .Produces<string>(contentType: Csv)
            .WithSummary("The audit as CSV.");

        api.MapGet("/models/{model}/export", (string model, HttpContext http, Readings readings, CaseExport export) =>
                Send(http, "cases.csv", EvidenceCsv.Cases(readings, export, CallerContext.Current, model))
            )
            .Needs(Permission.ReadCases)
            .Produces<string>(contentType: Csv)
            .WithSummary("Every case as CSV, with what was served and its outcome.");

        api.MapPost("/models/{model}/verify", (string model, IGrainFactory grains) => grains.OwnModel(model).Verify())
            .Needs(Permission.ReadCases)
            .WithSummary("Recompute every served risk from the journal, and check the hash chains.");

        api.MapPost("/models/{model}/repair", async (string model, HttpRequest request, IGrainFactory grains) =>
                await grains.OwnModel(model).Repair(await RequestBody.Read<RepairRequest>(request))
            )
            .Needs(Permission.Administer)
            .Takes<RepairRequest>()
            .WithSummary(
                "Rebuild what verification finds wrong. A damaged journal resumes from its last good entry, and the rest is kept aside."
            );
    }

    /// <summary>
    /// Streams lines as a download. A refusal before the first line is still a problem response; a later failure breaks the connection.
    /// </summary>
    public static async Task Send(HttpContext http, string fileName, IAsyncEnumerable<string> lines)
    {
        var text = new System.Text.StringBuilder();
        await foreach (var line in lines.WithCancellation(http.RequestAborted))
        {
            if (text.Append(line).Append("\r\n").Length > 32_000)
            {
                await Flush();
            }
        }

        await Flush();

        async Task Flush()
        {
            if (!http.Response.HasStarted)
            {
                http.Response.ContentType = $"{Csv}; charset=utf-8";
                http.Response.Headers.ContentDisposition = $"attachment; filename={fileName}";
            }

            await http.Response.WriteAsync(text.ToString(), http.RequestAborted);
            text.Clear();
        }
    }
}
