using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>
/// Arithmetic on vectors that are padded with zeros to a whole number of SIMD registers, so that no loop has a remainder.
/// </summary>
internal static class Padded
{
    public static int Length(int size) => (size + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    public static double[] Copy(ReadOnlySpan<double> values)
    {
        var padded = new double[Length(values.Length)];
        values.CopyTo(padded);
        return padded;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(a);
        var right = MemoryMarshal.Cast<double, Vector<double>>(b);
        var sum = Vector<double>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            sum = Vector.MultiplyAddEstimate(left[i], right[i], sum);
        }

        return Vector.Sum(sum);
    }

    /// <summary>into ← p·a + q·b. Either operand may be <paramref name="into"/> itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Combine(Span<double> into, double p, ReadOnlySpan<double> a, double q, ReadOnlySpan<double> b)
    {
        var result = MemoryMarshal.Cast<double, Vector<double>>(into);
        var left = MemoryMarshal.Cast<double, Vector<double>>(a)[..result.Length];
        var right = MemoryMarshal.Cast<double, Vector<double>>(b)[..result.Length];
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = Vector.MultiplyAddEstimate(new Vector<double>(q), right[i], p * left[i]);
        }
    }

    /// <summary>into ← into + q·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<double> into, double q, ReadOnlySpan<double> b)
    {
        var result = MemoryMarshal.Cast<double, Vector<double>>(into);
        var right = MemoryMarshal.Cast<double, Vector<double>>(b)[..result.Length];
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = Vector.MultiplyAddEstimate(new Vector<double>(q), right[i], result[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref var block in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            block *= factor;
        }
    }

    /// <summary>Scales, and zeroes what becomes subnormal: arithmetic on such numbers is very slow on many processors.</summary>
    public static void Decay(Span<double> values, double factor)
    {
        foreach (ref var block in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            var decayed = block * factor;
            block = Vector.AndNot(decayed, Vector.IsSubnormal(decayed));
        }
    }

    /// <summary>into ← Σ zᵢ × row i, for rows as long as <paramref name="into"/>.</summary>
    public static void SumRows(ReadOnlySpan<double> rows, ReadOnlySpan<double> z, Span<double> into)
    {
        var cells = MemoryMarshal.Cast<double, Vector<double>>(rows);
        var result = MemoryMarshal.Cast<double, Vector<double>>(into);
        var (width, column) = (result.Length, 0);

        // Five sums stay in registers and do not wait for each other. Each adds its rows in order, so the bits never depend on the width.
        for (; column + 5 <= width; column += 5)
        {
            var first = cells.Slice(column, 5);
            Vector<double> a = z[0] * first[0],
                b = z[0] * first[1],
                c = z[0] * first[2],
                d = z[0] * first[3],
                e = z[0] * first[4];
            for (var i = 1; i < z.Length; i++)
            {
                var row = cells.Slice((i * width) + column, 5);
                var factor = new Vector<double>(z[i]);
                a = Vector.MultiplyAddEstimate(factor, row[0], a);
                b = Vector.MultiplyAddEstimate(factor, row[1], b);
                c = Vector.MultiplyAddEstimate(factor, row[2], c);
                d = Vector.MultiplyAddEstimate(factor, row[3], d);
                e = Vector.MultiplyAddEstimate(factor, row[4], e);
            }

            (result[column], result[column + 1], result[column + 2], result[column + 3], result[column + 4]) = (a, b, c, d, e);
        }

        for (; column < width; column++)
        {
            var sum = z[0] * cells[column];
            for (var i = 1; i < z.Length; i++)
            {
                sum = Vector.MultiplyAddEstimate(new Vector<double>(z[i]), cells[(i * width) + column], sum);
            }

            result[column] = sum;
        }
    }
}
