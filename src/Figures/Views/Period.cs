using System.Globalization;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>Whole months in UTC, both ends included. A month is numbered year * 12 + month - 1.</summary>
public readonly record struct Period(int From, int To)
{
    public int Months => To - From + 1;

    public DateTime Start => StartOf(From);

    /// <summary>Exclusive.</summary>
    public DateTime End => MonthSummary.EndOf(To);

    public static DateTime StartOf(int month) => MonthSummary.StartOf(month);

    public static string NameOf(int month) => StartOf(month).ToString("MMM yyyy", CultureInfo.InvariantCulture);

    /// <summary>The month as an address spells it.</summary>
    public static string KeyOf(int month) => StartOf(month).ToString("yyyy-MM", CultureInfo.InvariantCulture);

    public static int? Parse(string? key, string field)
    {
        if (string.IsNullOrEmpty(key))
        {
            return null;
        }

        var isMonth = DateTime.TryParseExact(key, "yyyy-MM", CultureInfo.InvariantCulture, DateTimeStyles.None, out var month);
        return isMonth && month.Year < 9999
            ? MonthSummary.MonthOf(month)
            : throw RevisionGridException.Invalid(field, $"In the address, {field} must be a month such as 2025-01.");
    }

    public bool Contains(int month) => month >= From && month <= To;

    public override string ToString() => From == To ? NameOf(From) : $"{NameOf(From)} to {NameOf(To)}";
}

/// <summary>The cases behind a figure: some months, or in a file without times some rows, counted from 1. The default is none.</summary>
public readonly record struct Stretch(Period? Months, long FirstRow, long LastRow);
