using System.Reflection;
using System.Text.Json;

namespace RevisionGrid.Revision;

/// <summary>
/// Says why each null figure is null, by the figure's JSON name. The figures are read off the contract's records, so that a new one
/// has its reason, and is hidden in a small cell, without being listed here.
/// </summary>
internal static class UndefinedReasons
{
    private const string Ppv = "ppv";

    private static readonly Type[] FigureTypes = [typeof(double?), typeof(Estimate), typeof(IReadOnlyList<CurvePoint>)];
    private static readonly (string Name, PropertyInfo Property)[] Overall = FiguresOf<MetricSet>();
    private static readonly (string Name, PropertyInfo Property)[] AtThreshold = FiguresOf<ThresholdFigures>();

    /// <summary>The names of the figures that each threshold has.</summary>
    public static IEnumerable<string> OfThresholds => AtThreshold.Select(figure => figure.Name);

    public static Dictionary<string, string> Of(MetricSet figures, RiskPoints points)
    {
        var reasons = new Dictionary<string, string>();
        foreach (var (name, property) in Overall)
        {
            if (property.GetValue(figures) is (null or Estimate { Lower: null }) and var value)
            {
                reasons[value is null ? name : $"{name}.interval"] = Cause(figures, points);
            }
        }

        foreach (var (name, property) in AtThreshold.OrderBy(figure => figure.Name == Ppv))
        {
            if (figures.Thresholds.Any(at => property.GetValue(at) is null))
            {
                reasons[name] = name == Ppv && figures.Cases > 0 ? "No case is flagged at the threshold." : Cause(figures, points);
            }
        }

        return reasons;
    }

    /// <summary>Gives the reason to those of the named figures that have none yet.</summary>
    public static MetricSet WithReason(this MetricSet figures, string reason, params IEnumerable<string> names)
    {
        var reasons = new Dictionary<string, string>(figures.Undefined);
        foreach (var name in names)
        {
            reasons.TryAdd(name, reason);
        }

        return figures with
        {
            Undefined = reasons,
        };
    }

    private static string Cause(MetricSet figures, RiskPoints points) =>
        figures switch
        {
            { Cases: 0 } => "No case has a measured outcome.",
            { Cases: 1 } => "There is only one case.",
            { Events: 0 } => "There are no events.",
            _ when figures.Events == figures.Cases => "Every case had the event.",
            _ when points.Count == 1 => "Every case has the same risk.",
            _ when points.Separated() => "The risk separates events from non-events perfectly.",
            _ => "There are too few events or non-events to estimate it.",
        };

    private static (string, PropertyInfo)[] FiguresOf<T>() =>
        [
            .. typeof(T)
                .GetProperties()
                .Where(property => FigureTypes.Contains(property.PropertyType))
                .OrderBy(property => property.MetadataToken)
                .Select(property => (JsonNamingPolicy.CamelCase.ConvertName(property.Name), property)),
        ];
}
