using System.Globalization;

namespace RevisionGrid.Figures;

/// <summary>Whole months in UTC, both ends included. A month is numbered year * 12 + month - 1.</summary>
public readonly record struct Period(int From, int To)
{
    public int Months => To - From + 1;

    public DateTime Start => StartOf(From);

    /// <summary>Exclusive.</summary>
    public DateTime End => StartOf(To + 1);

    public static DateTime StartOf(int month) => new(month / 12, (month % 12) + 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public static string NameOf(int month) => StartOf(month).ToString("MMM yyyy", CultureInfo.InvariantCulture);

    /// <summary>The month as an address spells it.</summary>
    public static string KeyOf(int month) => StartOf(month).ToString("yyyy-MM", CultureInfo.InvariantCulture);

    public static int? Parse(string? key, string field) =>
        string.IsNullOrEmpty(key) ? null
        : DateTime.TryParseExact(key, "yyyy-MM", CultureInfo.InvariantCulture, DateTimeStyles.None, out var month) && month.Year < 9999
            ? (month.Year * 12) + month.Month - 1
        : throw RevisionGridException.Invalid(field, $"In the address, {field} must be a month such as 2025-01.");

    public bool Contains(int month) => month >= From && month <= To;

    public override string ToString() => From == To ? NameOf(From) : $"{NameOf(From)} to {NameOf(To)}";
}
