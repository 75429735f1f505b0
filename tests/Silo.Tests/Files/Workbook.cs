using System.IO.Compression;
using System.Security;
using static System.FormattableString;

namespace RevisionGrid.Silo.Tests.Files;

/// <summary>Writes the smallest xlsx that has shared texts, numbers, dates, percentages and several sheets.</summary>
internal static class Workbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static object[][] CleanRows =>
        [
            ["id", "time", "site", "score", "outcome", "age", "sex"],
            ["c1", new DateTime(2024, 3, 14), "Hôpital Nord", new Percent(0.123), false, 71, "female"],
            ["c2", new DateTime(2024, 4, 3, 10, 30, 0), "West", 0.001, true, 1234.5, "male"],
            ["c3", 45387, "West", "0.4", null, null, "male"],
        ];

    public static byte[] Of(params (string Name, object[][] Rows)[] sheets) => Zip(Parts(sheets));

    public static Dictionary<string, string> Parts(params (string Name, object[][] Rows)[] sheets)
    {
        var texts = sheets.SelectMany(sheet => sheet.Rows).SelectMany(row => row).OfType<string>().Distinct().ToList();
        var parts = sheets
            .Index()
            .ToDictionary(
                sheet => $"xl/worksheets/sheet{sheet.Index + 1}.xml",
                sheet =>
                    $"""<worksheet xmlns="{Main}"><sheetData>{Each(sheet.Item.Rows, (row, r) => $"""<row r="{r}">{Each(row, (cell, c) => Cell($"{(char)('@' + c)}{r}", cell, texts))}</row>""")}</sheetData></worksheet>"""
            );
        parts["xl/workbook.xml"] =
            $"""<workbook xmlns="{Main}" xmlns:r="{Relation}"><sheets>{Each(sheets, (sheet, i) => $"""<sheet name="{sheet.Name}" sheetId="{i}" r:id="s{i}"/>""")}</sheets></workbook>""";
        parts["xl/_rels/workbook.xml.rels"] =
            $"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{Each(sheets, (_, i) => $"""<Relationship Id="s{i}" Type="{Relation}/worksheet" Target="worksheets/sheet{i}.xml"/>""")}</Relationships>""";
        parts["xl/sharedStrings.xml"] =
            $"""<sst xmlns="{Main}">{Each(texts, (text, _) => $"<si><t>{SecurityElement.Escape(text)}</t></si>")}</sst>""";
        parts["xl/styles.xml"] =
            $"""<styleSheet xmlns="{Main}"><cellXfs>{Each([0, 22, 10], (format, _) => $"""<xf numFmtId="{format}" applyNumberFormat="1"/>""")}</cellXfs></styleSheet>""";
        return parts;
    }

    public static byte[] Zip(Dictionary<string, string> parts)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in parts)
            {
                using var part = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                part.Write(Sample.Bytes(content));
            }
        }

        return packed.ToArray();
    }

    private static string Each<T>(IEnumerable<T> items, Func<T, int, string> write) =>
        string.Concat(items.Select((item, i) => write(item, i + 1)));

    private static string Cell(string at, object value, List<string> texts) =>
        value switch
        {
            null => "",
            string text => $"""<c r="{at}" t="s"><v>{texts.IndexOf(text)}</v></c>""",
            bool flag => $"""<c r="{at}" t="b"><v>{(flag ? 1 : 0)}</v></c>""",
            DateTime time => Invariant($"""<c r="{at}" s="1"><v>{time.ToOADate()}</v></c>"""),
            Percent percent => Invariant($"""<c r="{at}" s="2"><v>{percent.Stored}</v></c>"""),
            _ => Invariant($"""<c r="{at}"><v>{value}</v></c>"""),
        };

    internal sealed record Percent(double Stored);
}
