using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace RevisionGrid.Dashboard.Reports;

/// <summary>A report as one HTML file, with no script and nothing to fetch.</summary>
internal static class ReportFile
{
    public static string Style { get; } = Resource("report.css") + Resource("figures.css");

    public static Task<string> Html(ReportView view) => Render<Report>(nameof(Report.View), view);

    /// <summary>Draws a component that needs no service and no browser.</summary>
    public static async Task<string> Render<T>(string parameter, object value)
        where T : IComponent
    {
        await using var services = new ServiceCollection().BuildServiceProvider();
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        var parameters = ParameterView.FromDictionary(new Dictionary<string, object?> { [parameter] = value });
        return await renderer.Dispatcher.InvokeAsync(async () => (await renderer.RenderComponentAsync<T>(parameters)).ToHtmlString());
    }

    public static string Name(Overview overview)
    {
        var words = new[]
        {
            overview.Model,
            overview.Site,
            overview.Period is { } period ? $"{Period.KeyOf(period.From)} to {Period.KeyOf(period.To)}" : null,
        };
        var safe = string.Concat(string.Join(' ', words).Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '));
        return string.Join('-', safe.Split(' ', StringSplitOptions.RemoveEmptyEntries).Prepend("report")) + ".html";
    }

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportFile).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
