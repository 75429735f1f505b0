namespace RevisionGrid.Revision;

/// <summary>A vector over x = (1, L): one number for the intercept and one for the slope.</summary>
internal readonly record struct Line(double Intercept, double Slope)
{
    public static Line operator +(Line a, Line b) => new(a.Intercept + b.Intercept, a.Slope + b.Slope);

    public static Line operator -(Line a, Line b) => new(a.Intercept - b.Intercept, a.Slope - b.Slope);

    public static Line operator *(double factor, Line a) => new(factor * a.Intercept, factor * a.Slope);

    public double Dot(Line other) => (Intercept * other.Intercept) + (Slope * other.Slope);

    public LineMatrix Outer() => new(Intercept * Intercept, Intercept * Slope, Slope * Slope);
}

/// <summary>A symmetric matrix over x = (1, L).</summary>
internal readonly record struct LineMatrix(double Intercept, double Cross, double Slope)
{
    public double Determinant => (Intercept * Slope) - (Cross * Cross);

    public static LineMatrix operator +(LineMatrix a, LineMatrix b) => new(a.Intercept + b.Intercept, a.Cross + b.Cross, a.Slope + b.Slope);

    public static LineMatrix operator *(double factor, LineMatrix a) => new(factor * a.Intercept, factor * a.Cross, factor * a.Slope);

    public static Line operator *(LineMatrix a, Line v) =>
        new((a.Intercept * v.Intercept) + (a.Cross * v.Slope), (a.Cross * v.Intercept) + (a.Slope * v.Slope));

    public LineMatrix Inverse() => 1 / Determinant * new LineMatrix(Slope, -Cross, Intercept);
}
