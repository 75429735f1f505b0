using System.Numerics;
using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>Cases and events at each distinct logit of the risk, in rising order: what both exact rows and bins are measured as.</summary>
internal sealed class RiskPoints
{
    public RiskPoints(int capacity)
    {
        // The fits read whole vectors. The padding has no weight.
        var padded = capacity + Vector<double>.Count;
        Logits = new double[padded];
        Cases = new double[padded];
        Events = new double[padded];
    }

    public int Count { get; private set; }

    public double[] Logits { get; }

    public double[] Cases { get; }

    public double[] Events { get; }

    public double TotalCases { get; private set; }

    public double TotalEvents { get; private set; }

    public static RiskPoints FromRows(ReadOnlySpan<double> risks, ReadOnlySpan<bool> outcomes)
    {
        // A risk's bits sort as it does and leave room for the outcome, so one array of integers carries both.
        // They are sorted in the array that their logits then overwrite.
        var points = new RiskPoints(risks.Length);
        var keys = MemoryMarshal.Cast<double, long>(points.Logits.AsSpan(0, risks.Length));
        for (var i = 0; i < keys.Length; i++)
        {
            keys[i] = (BitConverter.DoubleToInt64Bits(RiskSums.Clamp(risks[i])) << 1) | (outcomes[i] ? 1L : 0L);
        }

        keys.Sort();
        foreach (var key in keys)
        {
            points.Add(LogOdds.Of(BitConverter.Int64BitsToDouble(key >> 1)), (key & 1) == 1, 1);
        }

        keys[points.Count..].Clear();
        return points;
    }

    /// <summary>Takes points in rising order. Logits that differ only by rounding are one point.</summary>
    public void Add(double logit, bool outcome, double weight)
    {
        if (Count == 0 || logit > Logits[Count - 1] + 1e-12)
        {
            Logits[Count++] = logit;
        }

        Cases[Count - 1] += weight;
        TotalCases += weight;
        if (outcome)
        {
            Events[Count - 1] += weight;
            TotalEvents += weight;
        }
    }

    /// <summary>A quantile of the cases' logits, interpolated linearly between neighbouring cases.</summary>
    public double Quantile(double share)
    {
        var rank = share * (TotalCases - 1);
        var below = Math.Floor(rank);
        var (i, seen) = (0, Cases[0]);
        while (seen <= below)
        {
            seen += Cases[++i];
        }

        return seen > below + 1 || i == Count - 1 ? Logits[i] : Logits[i] + ((rank - below) * (Logits[i + 1] - Logits[i]));
    }

    /// <summary>Whether no event lies below a non-event, or none above one. The best slope is then infinite.</summary>
    public bool Separated()
    {
        int firstEvent = Count,
            lastEvent = -1,
            firstOther = Count,
            lastOther = -1;
        for (var i = 0; i < Count; i++)
        {
            if (Events[i] > 0)
            {
                (firstEvent, lastEvent) = (Math.Min(firstEvent, i), i);
            }

            if (Events[i] < Cases[i])
            {
                (firstOther, lastOther) = (Math.Min(firstOther, i), i);
            }
        }

        return lastOther <= firstEvent || lastEvent <= firstOther;
    }

    /// <summary>The cases, and the events among them, whose risk is at least this.</summary>
    public (double Cases, double Events) AtLeast(double risk)
    {
        // Bins round a logit, which must not drop a risk that sits exactly on the threshold.
        var from = risk <= 0 ? double.NegativeInfinity : LogOdds.Of(risk) - 1e-6;
        var (cases, events) = (0.0, 0.0);
        for (var i = Count - 1; i >= 0 && Logits[i] >= from; i--)
        {
            cases += Cases[i];
            events += Events[i];
        }

        return (cases, events);
    }
}
