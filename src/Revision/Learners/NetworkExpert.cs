using System.Buffers;

namespace RevisionGrid.Revision;

/// <summary>
/// The expert through which sites learn from each other: a refined BLR, with a fading summary (H, b) of the site's own cases.
/// Sites are taken to scatter about common coefficients with covariance B = Σ_init / 4. See docs/method.md.
/// </summary>
internal sealed class NetworkExpert(Prior prior) : ISharer
{
    private const double Scatter = 0.25;
    private const double Memory = 1 - (1.0 / 5000);

    private readonly double[] h = new double[Symmetric.Length(prior.Size)];
    private readonly double[] b = new double[prior.Mean.Length];

    public MarkovFilter Filter { get; } = new(prior, 0, 0, refined: true);

    private Symmetric H => new(h, prior.Size);

    /// <summary>A share is the lower triangle of H* by rows, then b*.</summary>
    public static int ShareLength(int size) => Symmetric.TriangleLength(size) + size;

    void ISharer.Learn(ReadOnlySpan<double> z, bool outcome, DateTime? time) => Learn(z, outcome, offset: 0);

    /// <param name="offset">A known part of the case's logit.</param>
    public void Learn(ReadOnlySpan<double> z, bool outcome, double offset)
    {
        CaseUpdate.Learn(Filter, z, outcome, default, offset);
        var logit = Padded.Dot(z, Filter.Mean(0));
        var risk = LogOdds.Sigmoid(logit + offset);
        var curvature = risk * (1 - risk);
        Padded.Decay(b, Memory);
        Padded.Add(b, (curvature * logit) + (outcome ? 1 : 0) - risk, z);
        Span<double> copy = stackalloc double[z.Length];
        z.CopyTo(copy);
        Padded.Decay(h, Memory);
        H.AddOuter(curvature, copy);
    }

    /// <summary>(I + H B)⁻¹ (H, b), computed as B⁻¹ (B⁻¹ + H)⁻¹ (H, b) so that only a positive definite matrix is inverted.</summary>
    public double[] Share()
    {
        var size = prior.Size;
        var share = new double[ShareLength(size)];
        var memory = ArrayPool<double>.Shared.Rent(h.Length);
        var inverse = new Symmetric(memory, size);
        Padded.Combine(inverse.Cells, 1 / Scatter, prior.Precision.Cells, 1, h);
        inverse.Invert();
        Span<double> damping = stackalloc double[b.Length];
        Span<double> row = stackalloc double[b.Length];
        for (var i = 0; i < size; i++)
        {
            inverse.Multiply(prior.Precision.Row(i), damping);
            Padded.Scale(damping, 1 / Scatter);
            H.Multiply(damping, row);
            row[..(i + 1)].CopyTo(share.AsSpan(Symmetric.TriangleLength(i)));
            share[Symmetric.TriangleLength(size) + i] = Padded.Dot(damping, b);
        }

        ArrayPool<double>.Shared.Return(memory);
        return share;
    }

    public void Adopt(ReadOnlySpan<double> others) => Adopt(others, common: null);

    /// <summary>Starts again from what the other sites imply for a new one, and adds this site's own summary.</summary>
    /// <param name="common">Receives N(m, S), what the other sites say of the common coefficients.</param>
    public void Adopt(ReadOnlySpan<double> others, MarkovFilter? common)
    {
        if (!others.IsEmpty && (others.Length != ShareLength(prior.Size) || !Finite.All(others)))
        {
            throw new ArgumentException("These are not totals of this model's shares.", nameof(others));
        }

        // One matrix is in turn H₋, S, P and the new covariance; one vector Σ_init⁻¹ θ_init + b₋ and then P m + b.
        var matrix = Filter.Covariance(0);
        var mean = Filter.Mean(0);
        Span<double> information = stackalloc double[b.Length];
        prior.Precision.Multiply(prior.Mean, information);
        matrix.Cells.Clear();
        if (!others.IsEmpty)
        {
            matrix.ReadTriangle(others);
            for (var i = 0; i < prior.Size; i++)
            {
                information[i] += others[Symmetric.TriangleLength(prior.Size) + i];
            }
        }

        Padded.Add(matrix.Cells, 1, prior.Precision.Cells);
        matrix.Invert();
        matrix.Multiply(information, mean);
        if (common is not null)
        {
            mean.CopyTo(common.Mean(0));
            matrix.Cells.CopyTo(common.Covariance(0).Cells);
        }

        Padded.Add(matrix.Cells, Scatter, prior.Covariance.Cells);
        matrix.Invert();
        matrix.Multiply(mean, information);
        Padded.Add(information, 1, b);
        Padded.Add(matrix.Cells, 1, h);
        matrix.Invert();
        matrix.Multiply(information, mean);
    }

    public void Visit(ref StateCursor cursor)
    {
        Filter.Visit(ref cursor);
        cursor.Visit(H);
        cursor.Visit(b.AsSpan(0, prior.Size));
    }
}
