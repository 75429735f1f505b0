using RevisionGrid.Silo.Security;

namespace RevisionGrid.Silo.Api;

internal static class FigureRoutes
{
    public static void MapFigures(this RouteGroupBuilder api)
    {
        api.MapGet("/overview", (IGrainFactory grains) => grains.OwnTenant().GetOverview())
            .Needs(Permission.ReadAggregates)
            .WithSummary("Each model's and each site's verdict over the latest twelve months, as on the dashboard's first page.");

        // Generated clients name their classes after tags, so this keeps the one it was released with.
        api.MapFiltered("metrics", (model, query) => model.GetMetrics(query))
            .WithTags(nameof(ModelRoutes))
            .WithSummary("Calibration and discrimination of the original, revised and served risks. A subgroup is written sex=female.");

        api.MapFiltered("verdict", (model, query) => model.GetVerdict(query))
            .WithSummary("Whether the original and served risks are right and rank patients, whether revising helps, and whom it flags.");

        api.MapFiltered("trend", (model, query) => model.GetTrend(query))
            .WithSummary("The figures over time. Months are joined where events are few.");

        api.MapFiltered("ward", (model, query) => model.GetWard(query))
            .WithSummary("By episode, at each threshold: stays flagged, events caught and hours of warning. It takes no subgroup.");
    }

    private static RouteHandlerBuilder MapFiltered<T>(this RouteGroupBuilder api, string name, Func<IModelGrain, MetricsQuery, Task<T>> ask)
    {
        return api.MapGet($"/models/{{model}}/{name}", Answer).Needs(Permission.ReadAggregates).Filters("site", "from", "to", "subgroup");

        Task<T> Answer(string model, HttpRequest request, IGrainFactory grains)
        {
            var values = new QueryValues(request);
            return ask(
                grains.OwnModel(model),
                new()
                {
                    Site = values["site"],
                    From = values.From,
                    To = values.To,
                    Subgroup = values["subgroup"],
                }
            );
        }
    }
}
