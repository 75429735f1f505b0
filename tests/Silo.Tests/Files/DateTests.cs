using System.Globalization;
using RevisionGrid.CaseFiles;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

public sealed class DateTests
{
    [Theory]
    [InlineData("2024-03-14", "2024-03-14")]
    [InlineData("2024/3/14", "2024-03-14")]
    [InlineData("2024-03", "2024-03-01")]
    [InlineData("20240314", "2024-03-14")]
    [InlineData("20240314153000", "2024-03-14 15:30")]
    [InlineData("20240314T153000Z", "2024-03-14 15:30")]
    [InlineData("2024-03-14T15:30:07.1234567Z", "2024-03-14 15:30:07.1234567")]
    [InlineData("2024-03-14 15:30:07.123456789", "2024-03-14 15:30:07.1234567")]
    [InlineData("2024-03-14 15:30:00.0000000 +05:30", "2024-03-14 10:00")]
    [InlineData("2024-03-14 23:30:00-0500", "2024-03-15 04:30")]
    [InlineData("2024-03-14 15:30:00+01", "2024-03-14 14:30")]
    [InlineData("2024-03-14 15:30:00 UTC", "2024-03-14 15:30")]
    [InlineData("2024-03-14-15.30.00.000000", "2024-03-14 15:30")]
    [InlineData("2024-03-14 15:30:00 EDT", "2024-03-14 19:30")]
    [InlineData("14/03/2024 3:30 PM CET", "2024-03-14 14:30")]
    [InlineData("14MAR2024", "2024-03-14")]
    [InlineData("03APR24:15:30:00", "2024-04-03 15:30")]
    [InlineData("3-Apr-24", "2024-04-03")]
    [InlineData("3rd April 2024", "2024-04-03")]
    [InlineData("Mar 14 2024  3:30PM", "2024-03-14 15:30")]
    [InlineData("Thursday, March 14, 2024 12:05 AM", "2024-03-14 00:05")]
    [InlineData("14/03/2024", "2024-03-14")]
    [InlineData("3/14/24 12:30:00 PM", "2024-03-14 12:30")]
    [InlineData("14.03.2024 9:05", "2024-03-14 09:05")]
    [InlineData("04/04/2024", "2024-04-04")]
    [InlineData("45365", "2024-03-14")]
    [InlineData("45365,4375", "2024-03-14 10:30")]
    [InlineData("23449", "2024-03-14")]
    [InlineData("2026031400", "2024-03-14 10:30")]
    [InlineData("1710412200000", "2024-03-14 10:30")]
    public void ReadsADateThatHasOneMeaning(string text, string utc) => Assert.Equal([Time(utc)], Times(null, text));

    [Theory]
    [InlineData("2024-02-30", "not a date")]
    [InlineData("2024-03-14 25:00", "not a date")]
    [InlineData("2024-03-14 13:00 PM", "not a date")]
    [InlineData("2024-03-14 10:00 CST", "--time-zone America/Chicago or --time-zone Asia/Shanghai")]
    [InlineData("2024-03-14 10:00 XYZT", "not a known abbreviation")]
    [InlineData("13/13/2024", "not a date")]
    [InlineData("10:30", "--column time=NAME")]
    [InlineData("365", "--column time=")]
    [InlineData("2026-06-03", "in the future")]
    [InlineData("1900-01-01", "missing date")]
    [InlineData("NULL", "no time")]
    public void RefusesWhatIsNoCasesTime(string text, string message) => Refused(() => Times(null, text), "row 2, column 'time'", message);

    [Theory]
    [InlineData("03/04/2025", "--dates dmy or --dates mdy", "Mdy", "2025-03-04")]
    [InlineData("03.04.2025", "--dates dmy or --dates mdy", "Dmy", "2025-04-03")]
    [InlineData("24-03-14", "--dates dmy or --dates ymd", "Ymd", "2024-03-14")]
    [InlineData("19796", "--dates sas or --dates unix-days", "UnixDays", "2024-03-14")]
    [InlineData("1710412200", "--dates sas-seconds or --dates unix", "Unix", "2024-03-14 10:30")]
    public void NeverGuesses(string text, string remedy, string form, string utc)
    {
        Assert.Equal(
            "dates",
            Refused(() => Times(new FileChoices { SkipInvalid = true }, text), "row 2, column 'time'", text, remedy).Field
        );
        Assert.Equal([Time(utc)], Times(new FileChoices { Dates = Enum.Parse<DateForm>(form) }, text));
    }

    [Theory]
    [InlineData("25/04/2025", "2025-04-03")]
    [InlineData("04/25/2025", "2025-03-04")]
    public void ALateRowSettlesDayAndMonth(string last, string first) =>
        Assert.Equal(Time(first), Times(null, [.. Enumerable.Repeat("03/04/2025", 500), last])[0]);

    [Fact]
    public void RefusesRowsThatDisagreeOnDayAndMonth() =>
        Refused(() => Times(null, "25/04/2025", "04/25/2025"), "row 3", "row 2 is written as day, month, year");

    [Fact]
    public void WarnsOfAColumnThatASpreadsheetHalfConverted() =>
        Assert.Contains(
            "swapped",
            Assert.Single(Read("time;score;outcome\n2025-03-04;0.1;0\n25/04/2025;0.1;0").Warnings),
            StringComparison.Ordinal
        );

    [Fact]
    public void AppliesTheZoneOnlyWhereThereIsNoOffset() =>
        Assert.Equal(
            [Time("2024-01-10 11:00"), Time("2024-07-10 10:00"), Time("2024-07-10 12:00")],
            Times(new FileChoices { TimeZone = "Europe/Paris" }, "2024-01-10 12:00", "2024-07-10 12:00", "2024-07-10 12:00Z")
        );

    [Fact]
    public void AnAbbreviationSettlesTheHourThatComesTwice() =>
        Assert.Equal(
            [Time("2024-11-03 06:30"), Time("2024-11-03 07:30")],
            Times(new FileChoices { TimeZone = "America/Winnipeg" }, "2024-11-03 01:30 CDT", "2024-11-03 01:30 CST")
        );

    private static DateTime? Time(string text) => DateTime.Parse(text, CultureInfo.InvariantCulture);

    private static DateTime?[] Times(FileChoices choices, params string[] cells) =>
        [.. Read("time;score;outcome\n" + string.Concat(cells.Select(cell => $"{cell};0.1;0\n")), choices).Rows().Select(row => row.Time)];
}
