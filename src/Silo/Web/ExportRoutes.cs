using RevisionGrid.Dashboard.Access;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Api;

namespace RevisionGrid.Silo.Web;

/// <summary>The API's two exports, for a signed-in browser. They are too large to pass through a page's connection.</summary>
internal static class ExportRoutes
{
    public static void MapExports(this WebApplication app)
    {
        var exports = app.MapGroup("export").RequireAuthorization().ExcludeFromDescription();
        exports
            .MapGet("audit", (HttpContext http, IGrainFactory grains, Looks looks) =>
                Send(http, "audit.csv", caller => EvidenceCsv.Audit(grains, looks, caller, new QueryValues(http.Request).List()))
            )
            .WithMetadata(new QueryNames(["model", "site", "from", "to", "search"]));
        exports
            .MapGet("cases", (HttpContext http, string? model, Readings readings, CaseExport export) =>
                Send(http, "cases.csv", caller => EvidenceCsv.Cases(readings, export, caller, Names.Check(model, "model")))
            )
            .WithMetadata(new QueryNames(["model"]));
    }

    private static async Task Send(HttpContext http, string fileName, Func<Caller, IAsyncEnumerable<string>> lines)
    {
        try
        {
            var caller = await http.RequestServices.GetRequiredService<IDashboardHost>().Identify(http.User)
                ?? throw new RevisionGridException(ErrorKind.Unauthenticated, null, "Your sign-in has ended.");
            caller.Require(Permission.ReadCases);
            QueryValues.Check(http.Request);
            http.Response.Headers.CacheControl = "no-store";

            // Without the byte order mark, Excel reads the file in the local code page.
            await EvidenceRoutes.Send(http, fileName, lines(caller).Select((line, index) => index == 0 ? '\uFEFF' + line : line));
        }
        catch (Exception error) when (!http.Response.HasStarted)
        {
            await Problems.Write(http, error);
        }
    }
}
