using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.HttpResults;
using RevisionGrid.Dashboard;
using RevisionGrid.Dashboard.Access;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Web;

internal static class SignInRoutes
{
    private const int FormBytes = 64 * 1024;

    public static void MapSignIn(this WebApplication app)
    {
        var routes = app.MapGroup("").ExcludeFromDescription();
        var forms = routes
            .MapGroup("")
            .WithFormOptions(bufferBodyLengthLimit: FormBytes, multipartBodyLengthLimit: FormBytes, valueLengthLimit: FormBytes)
            .AddEndpointFilter(RequireOwnForm);
        forms.MapPost(Links.SignInWithKey, WithKey);
        forms.MapPost(Links.SignOut, (HttpRequest request) =>
            Results.SignOut(new() { RedirectUri = $"{request.PathBase}/{Links.SignIn}?signedOut=1" }, [SignInCookie.Scheme])
        );
        if (app.Services.GetService<ProviderSettings>() is not null)
        {
            forms.MapPost(Links.SignInWithProvider, ProviderSignIn.Begin);
        }

        if (app.Services.GetService<DemoGuide>() is { } demo)
        {
            routes.MapGet(Links.SignInToDemo, async (HttpContext http, KeyStore keys, string? token, string? returnUrl) =>
                demo.People.FirstOrDefault(person =>
                    CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(person.Token), Encoding.UTF8.GetBytes(token ?? ""))
                )
                    is { } found
                && await keys.Recheck(found.KeyId) is { } caller
                    ? await Admit(http, caller, returnUrl)
                    : Refuse(http.Request, SignInProblem.Link)
            );
        }
    }

    public static IResult Refuse(HttpRequest request, SignInProblem problem, string? returnUrl = null) =>
        Results.Redirect(
            $"{request.PathBase}/{Links.SignIn}?problem={problem}"
                + (string.IsNullOrEmpty(returnUrl) ? "" : $"&returnUrl={Uri.EscapeDataString(returnUrl)}")
        );

    /// <summary>Where to go after signing in: never to another site.</summary>
    public static string Destination(HttpRequest request, string? returnUrl) =>
        returnUrl is ['/', ..] && RedirectHttpResult.IsLocalUrl(returnUrl) && Ascii.IsValid(returnUrl) ? returnUrl : $"{request.PathBase}/";

    private static async ValueTask<object?> RequireOwnForm(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var http = context.HttpContext;
        return http.Request.HasFormContentType && await http.RequestServices.GetRequiredService<IAntiforgery>().IsRequestValidAsync(http)
            ? await next(context)
            : Refuse(http.Request, SignInProblem.Form);
    }

    private static async Task<IResult> WithKey(HttpContext http, KeyStore keys)
    {
        var form = await http.Request.ReadFormAsync();
        return await keys.Authenticate(form["key"].ToString().Trim()) switch
        {
            null => Refuse(http.Request, SignInProblem.Key, form["returnUrl"]),
            var caller when !caller.May(Permission.ReadAggregates) => Refuse(http.Request, SignInProblem.ServiceKey, form["returnUrl"]),
            var caller => await Admit(http, caller, form["returnUrl"]),
        };
    }

    private static async Task<IResult> Admit(HttpContext http, Caller caller, string? returnUrl)
    {
        try
        {
            await http.RequestServices.GetRequiredService<Looks>().SignedIn(caller, "with a key");
        }
        catch (RevisionGridException)
        {
            return Refuse(http.Request, SignInProblem.Audit, returnUrl);
        }

        await http.SignInAsync(SignInCookie.Scheme, SignInCookie.ForKey(caller.Id, SignInCookie.Now(http)));
        return Results.Redirect(Destination(http.Request, returnUrl));
    }
}
