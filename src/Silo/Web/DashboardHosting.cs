using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using MudBlazor;
using MudBlazor.Services;
using RevisionGrid.Dashboard;
using RevisionGrid.Dashboard.Access;
using RevisionGrid.Dashboard.Setup;
using RevisionGrid.Figures;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Web;

internal static class DashboardHosting
{
    // A pasted spec with the largest prior is the biggest message a page sends.
    private const int MessageBytes = 1024 * 1024;

    public static void AddDashboard(this WebApplicationBuilder builder)
    {
        // Outside Development, a build that was not published otherwise serves its scripts and styles empty.
        builder.WebHost.UseStaticWebAssets();

        var services = builder.Services;
        services.AddRazorComponents().AddInteractiveServerComponents().AddHubOptions(hub => hub.MaximumReceiveMessageSize = MessageBytes);
        services.AddMudServices(mud =>
        {
            mud.SnackbarConfiguration.PositionClass = Defaults.Classes.Position.BottomCenter;
            mud.SnackbarConfiguration.ShowTransitionDuration = mud.SnackbarConfiguration.HideTransitionDuration = 0;
            mud.SnackbarConfiguration.MaximumOpacity = 100;
            mud.SnackbarConfiguration.PreventDuplicates = false;
        });

        services.AddDataProtection().SetApplicationName("RevisionGrid");
        services
            .AddOptions<KeyManagementOptions>()
            .Configure<SharedSecrets>((keys, secrets) => keys.XmlRepository = new SharedKeyRing(secrets));

        // Its one warning is that the keys are stored unencrypted, beside the data they guard. docs/sign-in.md says so.
        builder.Logging.AddFilter(typeof(XmlKeyManager).FullName, LogLevel.Error);

        services.AddSignIn(ProviderSettings.Read(builder.Configuration));
        services.AddScoped<Session>();
        services.AddSingleton(provider =>
        {
            var grid = provider.GetRequiredService<GridOptions>();
            return new Clocks(grid.Clock, grid.Timers);
        });
        services.AddFigures(provider => new(Simulated: provider.GetRequiredService<IDashboardHost>().Demo is not null));
        services.AddSingleton<IDashboardHost, DashboardHost>();
        services.AddSingleton<IUploads, Uploads>();
    }

    public static void MapDashboard(this WebApplication app)
    {
        app.Use(BrowserRules.Apply);
        app.UseCookiePolicy();
        app.UseAuthentication();
        app.UseAuthorization();
        app.UseAntiforgery();

        app.MapStaticAssets();
        app.MapSignIn();
        app.MapExports();
        app.MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(blazor => blazor.ContentSecurityFrameAncestorsPolicy = "'none'")
            .RequireAuthorization();
    }
}
