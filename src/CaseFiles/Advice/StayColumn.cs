using System.Globalization;
using System.Text.RegularExpressions;

namespace RevisionGrid.CaseFiles;

/// <summary>Watches a column whose name suggests a stay or a patient, to see whether its values repeat as a stay's scores would.</summary>
internal sealed partial class StayColumn(string name, int column, bool namesPatients)
{
    private const int MostValues = 20_000;
    private const int FewestValues = 3;

    /// <summary>A smaller whole number may be a length of stay, or the count of a patient's visits.</summary>
    private const int LeastSureId = 1000;

    private const string Stays = "episode|encounter|enc|visit|stay|admission|h?adm|csn|spell|hospitali[sz]ation|case";
    private const string Patients = "patient|pat|subject|person|mrn|pid";
    private const string Others = "id|no|nr|nbr|num|number|key|ref|icu|hospital|unit|occurrence";

    private readonly Dictionary<(int Site, int Value), Extent> values = [];
    private readonly Dictionary<int, Extent> sites = [];
    private bool hasTimes;
    private int rows;
    private int soonAfter;
    private int smallNumbers;

    public string Name => name;

    public int Column => column;

    public double RowsEach => (double)rows / values.Count;

    public bool Repeats => values.Count >= FewestValues && AreTooMany && (2 * smallNumbers < rows || AreTogether);

    /// <summary>A patient may well come back, but not within a day as a rule, nor five times on average.</summary>
    private bool AreTooMany =>
        (namesPatients, hasTimes) switch
        {
            (false, _) => RowsEach >= 1.2,
            (true, true) => 2 * soonAfter >= rows,
            (true, false) => RowsEach >= 5,
        };

    /// <summary>Whether a value's rows lie close together, in the file or in time. A count's are spread over its whole site.</summary>
    private bool AreTogether =>
        IsNarrow(extent => extent.LastNumber - extent.FirstNumber) || IsNarrow(extent => extent.Latest - extent.Earliest);

    /// <summary>Stays come before patients.</summary>
    public static IEnumerable<StayColumn> In(Table table) =>
        from column in table.Columns.Index()
        let letters = CellText.Skeleton(column.Item)
        let namesStays = letters == Roles.Id || StayWord().IsMatch(letters)
        where OnlyKnownWords().IsMatch(letters) && (namesStays || PatientWord().IsMatch(letters))
        where Roles.CanServe(Roles.Episode, table.Sample(column.Index))
        orderby namesStays descending
        select new StayColumn(column.Item, column.Index, !namesStays);

    public void Add(DataRows row, FileCase kept)
    {
        var text = row[column];
        var key = (kept.Site, string.GetHashCode(text));
        if (CellText.IsMissing(text) || (values.Count == MostValues && !values.ContainsKey(key)))
        {
            return;
        }

        var time = kept.Time?.Ticks ?? 0;
        var before = values.GetValueOrDefault(key);
        values[key] = before.With(row.Number, time);
        sites[kept.Site] = sites.GetValueOrDefault(kept.Site).With(row.Number, time);
        hasTimes = kept.Time is not null;
        rows++;
        soonAfter += before.Rows > 0 && Math.Abs(time - before.Previous) <= TimeSpan.TicksPerDay ? 1 : 0;
        smallNumbers += double.TryParse(text, CultureInfo.InvariantCulture, out var number) && number < LeastSureId ? 1 : 0;
    }

    [GeneratedRegex(Stays)]
    private static partial Regex StayWord();

    [GeneratedRegex(Patients)]
    private static partial Regex PatientWord();

    /// <summary>Any other word makes it something else, as in admission_type_id or length_of_stay.</summary>
    [GeneratedRegex($"^({Stays}|{Patients}|{Others}){{1,5}}$", RegexOptions.ExplicitCapture)]
    private static partial Regex OnlyKnownWords();

    private bool IsNarrow(Func<Extent, double> span) =>
        3 * values.Values.Sum(value => value.Rows * span(value)) < sites.Values.Sum(site => site.Rows * span(site));

    /// <summary>Where some rows lie, by their numbers and their times in ticks.</summary>
    private readonly record struct Extent(int Rows, int FirstNumber, int LastNumber, long Earliest, long Latest, long Previous)
    {
        public Extent With(int number, long time) =>
            Rows == 0
                ? new(1, number, number, time, time, time)
                : new(Rows + 1, FirstNumber, number, Math.Min(Earliest, time), Math.Max(Latest, time), time);
    }
}
