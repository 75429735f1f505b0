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
}
