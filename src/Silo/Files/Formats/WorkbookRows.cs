using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace RevisionGrid.Silo.Files;

/// <summary>The rows of a workbook, one sheet after another. Numbers come as stored, not as rounded for show.</summary>
internal sealed class WorkbookRows : RowSource
{
    private const int SheetRows = 1 << 20;

    private readonly InputFile _file;
    private readonly Stream _stream;
    private readonly IExcelDataReader _reader;
    private string?[] _cells = [];

    static WorkbookRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public WorkbookRows(InputFile file, int sheet = 0)
    {
        _file = file;
        _stream = file.OpenStored();
        try
        {
            _reader = Guarded(() => ExcelReaderFactory.CreateReader(_stream));
            for (var i = 0; i < sheet; i++)
            {
                NextSheet();
            }
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public string Sheet => _reader.Name ?? "";

    public bool IsVisible => _reader.VisibleState is null or "visible";

    public int Lines => _reader.RowCount;

    public bool NextSheet()
    {
        Line = 0;
        return Guarded(_reader.NextResult);
    }

    public override bool MoveNext()
    {
        Count = _reader.FieldCount;
        if (Count > FileLimits.Columns || Lines > SheetRows)
        {
            throw _file.TooLarge($"{FileLimits.ColumnsText} and {CellText.Count(SheetRows, "row")} a sheet");
        }

        _cells = _cells.Length == Count ? _cells : new string?[Count];
        Array.Clear(_cells);
        Line++;
        return Guarded(_reader.Read);
    }

    public override bool IsNumber(int column) => column < Count && _reader.GetValue(column) is double or int;

    public override void Dispose()
    {
        _reader.Dispose();
        _stream.Dispose();
    }

    protected override ReadOnlySpan<char> Cell(int column) => CellText.Trim(_cells[column] ??= Text(column));

    private string Text(int column) => _reader.GetValue(column) switch
    {
        // The reader gives an error such as #N/A as an empty cell.
        null => "",
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        (double or int) and IConvertible number => Number(number.ToDouble(CultureInfo.InvariantCulture), _reader.GetNumberFormatString(column) ?? ""),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Number(double number, string format)
    {
        var shortest = number.ToString(CultureInfo.InvariantCulture);
        var isPercent = format.Contains('%') && !format.Contains("\\%", StringComparison.Ordinal) && !format.Contains("%\"", StringComparison.Ordinal);
        if (isPercent && Math.Abs(number) < 1e20)
        {
            // Decimal arithmetic moves the point without touching the digits.
            var percent = decimal.Parse(shortest, NumberStyles.Float, CultureInfo.InvariantCulture) * 100;
            return percent.ToString("0.############################", CultureInfo.InvariantCulture) + "%";
        }

        // An id may be a long whole number, or one shown with leading zeros.
        var isPadded = format.Length > 1 && !format.AsSpan().ContainsAnyExcept('0');
        return double.IsInteger(number) && Math.Abs(number) < 1e18 ? ((long)number).ToString(isPadded ? format : "0", CultureInfo.InvariantCulture) : shortest;
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidPasswordException)
        {
            throw _file.Refuse("file", "the workbook is protected by a password. Save a copy without one.");
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A damaged workbook surfaces as almost any exception from the zip, XML and cell parsers.
            throw _file.Refuse("file", "the workbook is damaged. Open it in a spreadsheet and save it again, as xlsx or CSV.");
        }
    }
}
