using System.IO.Compression;

namespace RevisionGrid.CaseFiles;

/// <summary>Checks what a workbook unpacks to before it is opened, since the reader holds all its texts, and each row, in memory.</summary>
internal static class WorkbookSize
{
    /// <summary>The markup around a row's characters, at most.</summary>
    private const int BytesPerCharacter = 16;

    public const int Parts = 10_000;

    public static bool IsWorkbook(InputFile file) => IsZip(file) || file.StartsWith([0xd0, 0xcf, 0x11, 0xe0]);

    public static void Check(InputFile file)
    {
        using var stored = file.OpenStored();
        if (!IsZip(file))
        {
            // The older format is not packed, so its size bounds its texts.
            CheckHeld(file, stored.Length);
            return;
        }

        try
        {
            using var zip = new ZipArchive(stored, ZipArchiveMode.Read);
            // An entry never unpacks to more than the length it declares.
            if (zip.Entries.Count > Parts || zip.Entries.Sum(part => (double)(ulong)part.Length) > file.Limits.Bytes)
            {
                throw file.TooLarge(file.Limits.BytesText);
            }

            var sheets = zip.Entries.Where(IsSheet).ToHashSet();
            CheckHeld(file, zip.Entries.Where(part => !sheets.Contains(part) && !IsUnread(part)).Sum(part => part.Length));
            foreach (var sheet in sheets)
            {
                CheckRows(file, sheet);
            }
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw file.Refuse("file", "the workbook is damaged or cut short. Copy it again, or save it again as xlsx or CSV.");
        }
    }

    public static bool IsZip(InputFile file) => file.StartsWith([0x50, 0x4b, 3, 4]);

    private static bool IsSheet(ZipArchiveEntry part) =>
        part.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase)
        && part.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);

    private static bool IsUnread(ZipArchiveEntry part) =>
        part.Name is "calcChain.xml"
        || part.FullName.StartsWith("xl/media/", StringComparison.Ordinal)
        || part.FullName.StartsWith("xl/pivotCache/", StringComparison.Ordinal);

    private static void CheckHeld(InputFile file, long bytes)
    {
        if (bytes > file.Limits.WorkbookTextBytes)
        {
            throw file.TooLarge($"{FileLimits.Size(file.Limits.WorkbookTextBytes)} of distinct text in a workbook (CSV has no such limit)");
        }
    }

    private static void CheckRows(InputFile file, ZipArchiveEntry sheet)
    {
        var longest = (long)BytesPerCharacter * file.Limits.RowCharacters;
        if (sheet.Length <= longest)
        {
            return;
        }

        using var markup = sheet.Open();
        var buffer = new byte[1 << 16];
        long sinceRow = 0;
        while (markup.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) is > 0 and var read)
        {
            var chunk = buffer.AsSpan(0, (int)read);
            sinceRow = chunk.IndexOf("<row"u8) >= 0 || chunk.IndexOf(":row "u8) >= 0 ? 0 : sinceRow + read;
            if (sinceRow > longest)
            {
                throw file.TooLarge(file.Limits.RowText);
            }
        }
    }
}
