using System.Diagnostics;
using System.Diagnostics.Metrics;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Hosting;

/// <summary>
/// Times and traces the contract's grain calls. Orleans's own spans carry the messages of exceptions, and a refusal names its case.
/// </summary>
internal sealed class CallTelemetry(IMeterFactory meters, GridOptions grid) : IIncomingGrainCallFilter
{
    public const string Name = "RevisionGrid";

    private static readonly ActivitySource Source = new(Name);

    private readonly Histogram<double> duration = meters
        .Create(Name)
        .CreateHistogram<double>(
            "revisiongrid.call.duration",
            "s",
            "How long grain calls take, by method and result.",
            tags: null,
            new() { HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10] }
        );

    private readonly Counter<long> cases = meters
        .Create(Name)
        .CreateCounter<long>(
            "revisiongrid.cases",
            "{case}",
            "Predictions, outcomes and corrections that sites answered, repeats and refused items of a batch included."
        );

    public static async Task Propagate(IOutgoingGrainCallContext context)
    {
        if (Activity.Current?.Id is { } parent)
        {
            RequestContext.Set(GridClient.TraceContext, parent);
        }

        await context.Invoke();
    }

    public Task Invoke(IIncomingGrainCallContext context) =>
        RequiresAttribute.Of(context.InterfaceMethod) is { } permission ? Measure(context, permission) : context.Invoke();

    private async Task Measure(IIncomingGrainCallContext context, Permission permission)
    {
        var (started, result) = (grid.Timers.GetTimestamp(), "ok");
        var method = new KeyValuePair<string, object?>("method", $"{context.TargetId.Type}.{context.MethodName}");
        _ = ActivityContext.TryParse(RequestContext.Get(GridClient.TraceContext) as string, null, isRemote: true, out var parent);
        using var span = Source.StartActivity((string)method.Value!, ActivityKind.Server, parent);
        try
        {
            await context.Invoke();
            if (permission is Permission.Predict)
            {
                cases.Add(context.Result is Array batch ? batch.Length : 1, method);
            }
        }
        catch (Exception error)
        {
            result = error is RevisionGridException refusal ? ContractJson.Name(refusal.Kind) : "failed";
            span?.SetStatus(error is RevisionGridException { IsRefusal: true } ? ActivityStatusCode.Unset : ActivityStatusCode.Error);
            throw;
        }
        finally
        {
            span?.SetTag("result", result);
            duration.Record(grid.Timers.GetElapsedTime(started).TotalSeconds, method, new("result", result));
        }
    }
}
