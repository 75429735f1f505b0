using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>
/// A symmetric matrix over borrowed memory, with <see cref="Padded"/> rows. Every operation gives [i, j] and [j, i] the same bits,
/// because jumps would amplify any rounding asymmetry until the covariance was no longer positive definite.
/// </summary>
internal readonly ref struct Symmetric(Span<double> cells, int size)
{
    public Span<double> Cells { get; } = cells[..Length(size)];

    public int Size { get; } = size;

    public int Stride { get; } = Padded.Length(size);

    public ref double this[int row, int column] => ref Cells[(row * Stride) + column];

    public static int Length(int size) => size * Padded.Length(size);

    public static int TriangleLength(int size) => size * (size + 1) / 2;

    public static double[] CellsOf(Matrix<double> matrix)
    {
        var cells = new double[Length(matrix.RowCount)];
        new Symmetric(cells, matrix.RowCount).CopyFrom(matrix);
        return cells;
    }

    public Span<double> Row(int row) => Cells.Slice(row * Stride, Stride);

    /// <summary>into ← this × z.</summary>
    public void Multiply(ReadOnlySpan<double> z, Span<double> into) => Padded.SumRows(Cells, z[..Size], into[..Stride]);

    /// <summary>
    /// this ← this + weight × v vᵀ. Overwrites v: splitting the weight evenly between the two factors is what keeps symmetry exact.
    /// </summary>
    public void AddOuter(double weight, Span<double> v)
    {
        Padded.Scale(v, Math.Sqrt(Math.Abs(weight)));
        for (var i = 0; i < Size; i++)
        {
            Padded.Add(Row(i), weight < 0 ? -v[i] : v[i], v);
        }
    }

    /// <summary>
    /// Inverts a positive definite matrix in place, by the sweep operator. A replay adopts about once per row, which is too often for
    /// a library that allocates every intermediate matrix.
    /// </summary>
    public void Invert()
    {
        Span<double> column = stackalloc double[Stride];
        for (var k = 0; k < Size; k++)
        {
            var pivot = this[k, k];
            Row(k).CopyTo(column);
            AddOuter(-1 / pivot, column);
            var scale = 1 / Math.Sqrt(Math.Abs(pivot));
            for (var i = 0; i < Size; i++)
            {
                this[i, k] = this[k, i] = column[i] * scale;
            }

            this[k, k] = -1 / pivot;
        }

        Padded.Scale(Cells, -1);
    }

    public void ReadTriangle(ReadOnlySpan<double> triangle)
    {
        for (int i = 0, next = 0; i < Size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                this[i, j] = this[j, i] = triangle[next++];
            }
        }
    }

    public void CopyFrom(Matrix<double> matrix)
    {
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                this[i, j] = this[j, i] = (matrix[i, j] + matrix[j, i]) / 2;
            }
        }
    }

    public Matrix<double> ToMatrix()
    {
        var matrix = Matrix<double>.Build.Dense(Size, Size);
        for (var i = 0; i < Size; i++)
        {
            matrix.SetRow(i, Row(i)[..Size].ToArray());
        }

        return matrix;
    }
}
