using System.IO.Compression;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace RevisionGrid.CaseFiles;

/// <summary>
/// The parts of an xlsx file, found through its relationships. ExcelDataReader looks only under Excel's usual names and namespaces,
/// and takes any other workbook for an empty one, or its texts for their index numbers.
/// </summary>
internal sealed class WorkbookPackage : IDisposable
{
    private const string UsualWorkbook = "xl/workbook.xml";
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const int MostIndexCharacters = 16 << 20;

    private static readonly XNamespace PackageRelationships = "http://schemas.openxmlformats.org/package/2006/relationships";

    /// <summary>Strict Open XML's spellings, and the usual ones. All stand in the first elements of a part.</summary>
    private static readonly (string Strict, string Usual)[] Spellings =
    [
        ("http://purl.oclc.org/ooxml/spreadsheetml/main", "http://schemas.openxmlformats.org/spreadsheetml/2006/main"),
        ("http://purl.oclc.org/ooxml/officeDocument/relationships", Relationships),
        ("date1904=\"true\"", "date1904=\"1\""),
    ];

    private readonly ZipArchive zip;
    private readonly string workbookPath;
    private readonly XElement workbook;
    private readonly List<Link> links;

    private WorkbookPackage(InputFile file, ZipArchive zip)
    {
        this.zip = zip;
        workbookPath = Links("").Find(link => link.Kind == "officeDocument")?.Path ?? UsualWorkbook;
        var root = workbookPath.EndsWith(".bin", StringComparison.OrdinalIgnoreCase) ? null : Load(workbookPath);
        const string Cause =
            "this is a zip archive, or a spreadsheet in a format other than xlsx. Unpack it, or save the data as xlsx or CSV.";
        workbook = root?.Name.LocalName == "workbook" ? root : throw file.Refuse("file", Cause);
        links = Links(workbookPath);
    }

    /// <summary>Programs that write formulas without calculating them ask the spreadsheet to do so.</summary>
    public bool AsksToBeCalculated => Elements("calcPr").Any(element => (string?)element.Attribute("fullCalcOnLoad") is "1" or "true");

    private bool IsUsual =>
        workbookPath == UsualWorkbook
        && workbook.Name.NamespaceName != Spellings[0].Strict
        && !Elements("workbookPr").Any(element => (string?)element.Attribute("date1904") == "true")
        && links.TrueForAll(link => link.Kind is not ("sharedStrings" or "styles") || link.Path == $"xl/{link.Kind}.xml")
        && links.TrueForAll(link =>
            link.Kind != "worksheet" || (link.IsPlain && link.Path.StartsWith("xl/worksheets/", StringComparison.Ordinal))
        );

    /// <summary>The file itself, or a copy that lasts as long as it does.</summary>
    public static InputFile InUsualLayout(InputFile file) =>
        WorkbookSize.IsZip(file) ? Use(file, package => package.IsUsual ? file : file.Rewritten(package.WriteUsual)) : file;

    public static T Use<T>(InputFile file, Func<WorkbookPackage, T> read)
    {
        try
        {
            using var stored = file.OpenStored();
            using var package = new WorkbookPackage(file, new ZipArchive(stored, ZipArchiveMode.Read));
            return read(package);
        }
        catch (Exception error)
            when (error is XmlException or InvalidDataException or FormatException or ArgumentException or NotSupportedException)
        {
            throw file.Refuse("file", WorkbookRows.Damaged);
        }
    }

    public ZipArchiveEntry? Sheet(string name)
    {
        var sheet = Elements("sheet").FirstOrDefault(element => (string?)element.Attribute("name") == name);
        var id = sheet?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == "id")?.Value;
        return links.Find(link => link.Id == id) is { } found ? Part(found.Path) : null;
    }

    public void Dispose() => zip.Dispose();

    private static void Copy(ZipArchiveEntry from, ZipArchive into, string name)
    {
        using var source = from.Open();
        using var target = into.CreateEntry(name, CompressionLevel.Fastest).Open();
        var start = new byte[1 << 16];
        var read = source.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);

        // Latin-1 maps bytes to characters one to one, so a character that is cut in two comes back unharmed.
        var text = Encoding.Latin1.GetString(start, 0, read);
        foreach (var (strict, usual) in Spellings)
        {
            text = text.Replace(strict, usual, StringComparison.Ordinal);
        }

        target.Write(Encoding.Latin1.GetBytes(text));
        source.CopyTo(target);
    }

    private void WriteUsual(Stream output)
    {
        using var usual = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        Copy(Part(workbookPath)!, usual, UsualWorkbook);
        var index = new XElement(PackageRelationships + "Relationships");
        var needed = links.Where(link => link.Kind is "worksheet" or "sharedStrings" or "styles").DistinctBy(link => Part(link.Path));
        foreach (var (number, link) in needed.Index())
        {
            var target = link.Kind == "worksheet" ? $"worksheets/sheet{number}.xml" : $"{link.Kind}.xml";
            Copy(Part(link.Path) ?? throw new InvalidDataException("A part is absent."), usual, $"xl/{target}");
            XAttribute[] attributes = [new("Id", link.Id), new("Type", $"{Relationships}/{link.Kind}"), new("Target", target)];
            index.Add(new XElement(PackageRelationships + "Relationship", attributes));
        }

        using var part = usual.CreateEntry("xl/_rels/workbook.xml.rels").Open();
        index.Save(part);
    }

    private IEnumerable<XElement> Elements(string name) => workbook.Descendants(workbook.Name.Namespace + name);

    private ZipArchiveEntry? Part(string path) =>
        zip.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase));

    private XElement? Load(string path)
    {
        using var content = Part(path)?.Open();
        if (content is null)
        {
            return null;
        }

        using var xml = XmlReader.Create(content, new XmlReaderSettings { MaxCharactersInDocument = MostIndexCharacters });
        return XElement.Load(xml);
    }

    /// <param name="source">The part whose relationships these are; empty for the package's own.</param>
    private List<Link> Links(string source)
    {
        var folder = source[..(source.LastIndexOf('/') + 1)];
        var found = new List<Link>();
        foreach (var element in Load($"{folder}_rels/{source[folder.Length..]}.rels")?.Elements().Take(WorkbookSize.Parts) ?? [])
        {
            var target = (string?)element.Attribute("Target") ?? "";
            var type = (string?)element.Attribute("Type") ?? "";
            var resolved = Uri.TryCreate(new Uri($"package://root/{folder}"), target, out var uri) ? uri.AbsolutePath : "";
            var path = Uri.UnescapeDataString(resolved).TrimStart('/');
            var isPlain = target == $"/{path}" || folder + target == path;
            found.Add(new Link((string?)element.Attribute("Id") ?? "", type[(type.LastIndexOf('/') + 1)..], path, isPlain));
        }

        return found;
    }

    /// <param name="IsPlain">Whether the target is spelt without steps such as <c>..</c> or escapes.</param>
    private sealed record Link(string Id, string Kind, string Path, bool IsPlain);
}
