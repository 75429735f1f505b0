using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace RevisionGrid.CaseFiles;

/// <summary>
/// Finds formulas that a program wrote and no spreadsheet has calculated. Such a cell stores no value, or a stand-in of 0.
/// </summary>
internal sealed class SheetFormulas(int headerLine)
{
    private readonly Dictionary<int, int> firstWithoutValue = [];
    private readonly Dictionary<int, int> firstZero = [];
    private readonly HashSet<int> calculated = [];

    /// <summary>By column, the first such line below the header.</summary>
    public static Dictionary<int, int> NeverCalculated(InputFile file, string sheet, int headerLine) =>
        WorkbookSize.IsZip(file) ? WorkbookPackage.Use(file, package => new SheetFormulas(headerLine).Find(package, sheet)) : [];

    private static int ColumnOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetter).Take(3).Aggregate(0, (column, letter) => (column * 26) + (letter & 0x1f)) - 1;

    private Dictionary<int, int> Find(WorkbookPackage package, string sheet)
    {
        if (package.Sheet(sheet) is { } part)
        {
            Scan(part);
        }

        if (package.AsksToBeCalculated)
        {
            foreach (var (column, line) in firstZero.Where(zero => !calculated.Contains(zero.Key)))
            {
                firstWithoutValue[column] = Math.Min(line, firstWithoutValue.GetValueOrDefault(column, line));
            }
        }

        return firstWithoutValue;
    }

    private void Scan(ZipArchiveEntry part)
    {
        using var content = part.Open();
        using var xml = XmlReader.Create(content);
        var (line, column) = (0, -1);
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                line = int.TryParse(xml.GetAttribute("r"), CultureInfo.InvariantCulture, out var stated) ? stated : line + 1;
                column = -1;
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
                if (line > headerLine && !xml.IsEmptyElement)
                {
                    ScanCell(xml, line, column);
                }
            }
        }
    }

    private void ScanCell(XmlReader xml, int line, int column)
    {
        var isText = xml.GetAttribute("t") is "str" or "inlineStr";
        var depth = xml.Depth;
        var hasFormula = false;
        var element = "";
        string? value = null;
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                element = xml.LocalName;
                hasFormula |= element == "f";

                // A formula may rightly come to empty text.
                value ??= isText && element is "v" or "is" ? "" : null;
            }
            else if (hasFormula && xml.NodeType == XmlNodeType.Text && element == "v")
            {
                value = xml.Value;
            }
        }

        if (hasFormula)
        {
            _ = value switch
            {
                null => firstWithoutValue.TryAdd(column, line),
                "0" or "0.0" => firstZero.TryAdd(column, line),
                _ => calculated.Add(column),
            };
        }
    }
}
