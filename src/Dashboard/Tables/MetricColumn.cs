using RevisionGrid.Dashboard.Views;

namespace RevisionGrid.Dashboard.Tables;

/// <summary>One figure of a <see cref="MetricSet"/>, as tables show it.</summary>
internal sealed record MetricColumn(Column Column, Func<MetricSet, Cell> CellOf)
{
    public static MetricColumn Oe { get; } = Of("O/E", "oeRatio", set => set.OeRatio, Phrases.Figure, Glossary.Oe);

    public static MetricColumn Slope { get; } = Of("Slope", "slope", set => set.Slope, Phrases.Figure, Glossary.Slope);

    public static MetricColumn Auc { get; } = Of("AUC", "auc", set => set.Auc, Three, Glossary.Auc);

    public static MetricColumn Eci { get; } = Of("ECI", "eci", set => set.Eci, Three, Glossary.Eci);

    public static MetricColumn LogLoss { get; } = Of("Log loss", "logLoss", set => set.LogLoss, Four, Glossary.LogLoss);

    /// <summary>The table of figures on the pages and in the report. The report's list of terms explains each.</summary>
    public static IReadOnlyList<MetricColumn> All { get; } =
    [
        Oe,
        Of("Intercept", "intercept", set => set.Intercept, Phrases.Figure, Glossary.Intercept),
        Slope,
        Auc,
        Eci,
        Of("ICI", "ici", set => set.Ici, Wording.Percent, Glossary.Ici),
        LogLoss,
        Of("Brier score", "brier", set => set.Brier, Four, Glossary.Brier),
    ];

    public static IReadOnlyList<MetricColumn> OverTime { get; } = [Oe, Slope, Auc, Eci, LogLoss];

    public static string Four(double value) => Wording.Number(Math.Round(value, 4) + 0.0, "0.0000");

    /// <summary>Why a figure, or else its interval, is missing.</summary>
    public static string? Why(MetricSet set, string jsonName) =>
        set.Undefined.GetValueOrDefault(jsonName) ?? set.Undefined.GetValueOrDefault($"{jsonName}.interval");

    private static string Three(double value) => Wording.Number(value, "0.000");

    private static MetricColumn Of(
        string title,
        string jsonName,
        Func<MetricSet, double?> figure,
        Func<double, string> format,
        string meaning
    ) => new(new(title, ColumnKind.Number, meaning), set => Cell.Of(figure(set), format, Why(set, jsonName)));

    private static MetricColumn Of(
        string title,
        string jsonName,
        Func<MetricSet, Estimate?> figure,
        Func<double, string> format,
        string meaning
    ) => new(new(title, ColumnKind.Estimate, meaning), set => Cell.Of(figure(set), format, Why(set, jsonName)));
}
