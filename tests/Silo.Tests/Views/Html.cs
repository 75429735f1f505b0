using System.Net;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace RevisionGrid.Silo.Tests.Views;

internal static class Html
{
    /// <summary>A component with one parameter, rendered as the report would, with its entities decoded.</summary>
    public static async Task<string> Of<T>(string parameter, object value)
        where T : IComponent
    {
        await using var services = new ServiceCollection().BuildServiceProvider();
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        var parameters = ParameterView.FromDictionary(new Dictionary<string, object> { [parameter] = value });
        var html = await renderer.Dispatcher.InvokeAsync(async () => (await renderer.RenderComponentAsync<T>(parameters)).ToHtmlString());
        return WebUtility.HtmlDecode(html);
    }
}
