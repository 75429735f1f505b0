using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;

namespace RevisionGrid.Figures;

/// <param name="Simulated">Whether the stored cases are the demo's, which every report then says.</param>
internal sealed record DataOrigin(bool Simulated);

internal static class FigureServices
{
    public static void AddFigures(this IServiceCollection services, Func<IServiceProvider, DataOrigin> origin) =>
        services
            .AddSingleton(origin)
            .AddSingleton<ViewCache>()
            .AddSingleton<ModelMonths>()
            .AddSingleton<Oversights>()
            .AddSingleton<PresentStates>()
            .AddSingleton<MeetingPacks>()
            .AddSingleton<SiteLearnings>()
            .AddSingleton<IFigures, StoredFigures>()
            .AddSingleton<IFigureQueries, FigureQueries>();
}
