using System.Globalization;
using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Web;

/// <summary>Keeps the keys that protect cookies in the database, so that any silo accepts any sign-in, also after a restart.</summary>
internal sealed class SharedKeyRing(SharedSecrets secrets) : IXmlRepository
{
    private const string Kind = "data-protection";

    private int known;

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        var stored = Wait(() => secrets.List(Kind));
        known = stored.Count;
        return [.. stored.Select(XElement.Parse)];
    }

    // A key is named by its place in the ring. When two silos each make the next one, the database keeps the first,
    // and both read that one back. Otherwise the earlier silo would not learn of the later one's key for a day.
    public void StoreElement(XElement element, string friendlyName) =>
        Wait(async () =>
        {
            await secrets.Add(Kind, known.ToString("D6", CultureInfo.InvariantCulture), element.ToString(SaveOptions.DisableFormatting));
            return true;
        });

    // The interface is synchronous, and may be called on a page's synchronisation context.
    private static T Wait<T>(Func<Task<T>> call) => Task.Run(call).GetAwaiter().GetResult();
}
