namespace RevisionGrid.Grains;

/// <summary>Answers the grains' calls for figures. Figures implements it, since that project refers to this one.</summary>
internal interface IFigureQueries
{
    Task<ModelMetrics> GetMetrics(Caller caller, ModelRecord model, MetricsQuery query);

    Task<ModelVerdict> GetVerdict(Caller caller, ModelRecord model, MetricsQuery query);

    Task<ModelTrend> GetTrend(Caller caller, ModelRecord model, MetricsQuery query);

    Task<WardFigures> GetWard(Caller caller, ModelRecord model, MetricsQuery query);

    Task<ModelOverview[]> GetOverview(Caller caller);

    Task<VersionComparison> Compare(Caller caller, ModelRecord model, ModelVersion other);
}
