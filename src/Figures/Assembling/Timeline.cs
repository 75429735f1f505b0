namespace RevisionGrid.Figures;

/// <summary>Where months lie on a chart. For a file without times, a "month" is a stretch of so many rows, numbered from 0.</summary>
internal sealed record Timeline(int RowsPerStretch, int Rows)
{
    public static Timeline Calendar { get; } = new(0, 0);

    public bool Dated => RowsPerStretch == 0;

    public double Start(int month) => Dated ? Mark.PositionOf(Period.StartOf(month)) : Math.Min(Rows, (double)month * RowsPerStretch);

    public double Middle(Period period) => (Start(period.From) + Start(period.To + 1)) / 2;

    public Stretch StretchOf(Period period) =>
        Dated ? new(period, 0, 0) : new(null, (long)Start(period.From) + 1, (long)Start(period.To + 1));
}
