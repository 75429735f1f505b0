using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Silo.Views;

internal static class FigureServices
{
    public static void AddFigures(this IServiceCollection services) =>
        services
            .AddSingleton<ViewCache>()
            .AddSingleton<ModelMonths>()
            .AddSingleton<Oversights>()
            .AddSingleton<SiteRevisions>()
            .AddSingleton<IFigures, StoredFigures>();
}
