using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace RevisionGrid.CaseFiles;

/// <summary>The rows of a workbook, one sheet after another. Numbers come as stored, not as rounded for show.</summary>
internal sealed class WorkbookRows : RowSource
{
    public const string Damaged = "the workbook is damaged. Open it in a spreadsheet and save it again, as xlsx or CSV.";

    private const int SheetRows = 1 << 20;

    private readonly InputFile file;
    private readonly Stream stream;
    private readonly IExcelDataReader reader;
    private string?[] cells = [];
    private MergedCells? merged;
    private bool takesMergedValues;

    static WorkbookRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public WorkbookRows(InputFile file, int sheet = 0)
    {
        this.file = file;
        stream = file.OpenStored();
        try
        {
            reader = Guarded(() => ExcelReaderFactory.CreateReader(stream));
            for (var i = 0; i < sheet; i++)
            {
                NextSheet();
            }
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string Sheet => reader.Name ?? "";

    public bool IsVisible => reader.VisibleState is null or "visible";

    public int Lines => reader.RowCount;

    /// <summary>The last line of any cell that is merged over several rows; 0 if there is none.</summary>
    public int LastMergedLine => Merged.LastLine;

    private MergedCells Merged => merged ??= new MergedCells(reader.MergeCells);

    public bool NextSheet()
    {
        Line = 0;
        merged = null;
        return Guarded(reader.NextResult);
    }

    public override bool MoveNext()
    {
        Count = reader.FieldCount;
        if (Count > FileLimits.Columns || Lines > SheetRows)
        {
            throw file.TooLarge($"{FileLimits.ColumnsText} and {CellText.Count(SheetRows, "row")} a sheet");
        }

        cells = cells.Length == Count ? cells : new string?[Count];
        Array.Clear(cells);
        Line++;
        takesMergedValues = false;
        if (!Guarded(reader.Read))
        {
            return false;
        }

        // A row with nothing of its own is the lower part of the row above, and not another case.
        Merged.Enter(this);
        takesMergedValues = Line <= Merged.LastLine && !IsBlank;
        return true;
    }

    public override bool IsNumber(int column) =>
        column < Count && (MergedOver(column)?.IsNumber ?? reader.GetValue(column) is double or int);

    public override void Dispose()
    {
        reader.Dispose();
        stream.Dispose();
    }

    protected override ReadOnlySpan<char> Cell(int column) =>
        MergedOver(column) is { } cell ? cell.Text : CellText.Trim(cells[column] ??= Text(column));

    private (string Text, bool IsNumber)? MergedOver(int column) => takesMergedValues ? Merged.Over(Line, column) : null;

    private string Text(int column) =>
        reader.GetValue(column) switch
        {
            // The reader gives an error such as #N/A as an empty cell.
            null => "",
            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
            bool flag => flag ? "true" : "false",
            (double or int) and IConvertible number => Number(
                number.ToDouble(CultureInfo.InvariantCulture),
                reader.GetNumberFormatString(column) ?? ""
            ),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    private static string Number(double number, string format)
    {
        var shortest = number.ToString(CultureInfo.InvariantCulture);
        var isPercent =
            format.Contains('%') && !format.Contains("\\%", StringComparison.Ordinal) && !format.Contains("%\"", StringComparison.Ordinal);
        if (isPercent && Math.Abs(number) < 1e20)
        {
            // Decimal arithmetic moves the point without touching the digits.
            var percent = decimal.Parse(shortest, NumberStyles.Float, CultureInfo.InvariantCulture) * 100;
            return percent.ToString("0.############################", CultureInfo.InvariantCulture) + "%";
        }

        // An id may be a long whole number, or one shown with leading zeros.
        var isPadded = format.Length > 1 && !format.AsSpan().ContainsAnyExcept('0');
        var wholeFormat = isPadded ? format : "0";
        return double.IsInteger(number) && Math.Abs(number) < 1e18
            ? ((long)number).ToString(wholeFormat, CultureInfo.InvariantCulture)
            : shortest;
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidPasswordException)
        {
            throw file.Refuse("file", "the workbook is protected by a password. Save a copy without one.");
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A damaged workbook surfaces as almost any exception from the zip, XML and cell parsers.
            throw file.Refuse("file", Damaged);
        }
    }
}
