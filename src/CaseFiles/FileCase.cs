using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RevisionGrid.CaseFiles;

/// <summary>The case in the current row. One instance is filled again for every row.</summary>
internal sealed class FileCase(int inputCount)
{
    private readonly char[] id = new char[2 * Limits.IdLength];
    private readonly char[] episode = new char[2 * Limits.IdLength];
    private int idLength;
    private int episodeLength;

    public int Line { get; set; }

    /// <summary>Among the data rows, from 1. Unlike the line, it is the same in every format.</summary>
    public int Number { get; set; }

    public int Site { get; set; }

    /// <summary>Empty if the row has none.</summary>
    public ReadOnlySpan<char> Id
    {
        get => id.AsSpan(0, idLength);
        set
        {
            value.CopyTo(id);
            idLength = value.Length;
        }
    }

    /// <summary>Empty unless the spec has episodes.</summary>
    public ReadOnlySpan<char> Episode
    {
        get => episode.AsSpan(0, episodeLength);
        set
        {
            value.CopyTo(episode);
            episodeLength = value.Length;
        }
    }

    public string? EpisodeOrNull => episodeLength > 0 ? Episode.ToString() : null;

    /// <summary>For a batch, the id as the file spells it, if that is 7.0 and it was read as 7.</summary>
    public string? IdAsWritten { get; set; }

    /// <summary>The row's own id, or else one made of its number.</summary>
    public string IdOrNumber => idLength > 0 ? Id.ToString() : $"row-{Number}";

    public DateTime? Time { get; set; }

    /// <summary>On the spec's scale.</summary>
    public double Score { get; set; }

    /// <summary>By the model's input names: a challenger's score, a number, or a level's index. NaN is missing.</summary>
    public double[] Inputs { get; } = new double[inputCount];

    public bool? Outcome { get; set; }

    public bool Treated { get; set; }

    /// <summary>A hash of the site and id, wide enough that two of 20 million cases never share one.</summary>
    public UInt128 Key => XxHash128.HashToUInt128(MemoryMarshal.AsBytes(Id), Site);

    /// <summary>A hash of all else that is read.</summary>
    public ulong Content
    {
        get
        {
            ReadOnlySpan<long> fields =
            [
                Time?.Ticks ?? 0,
                BitConverter.DoubleToInt64Bits(Score),
                Outcome switch
                {
                    null => 0,
                    false => 1,
                    true => 2,
                },
                Treated ? 1 : 0,
                episodeLength > 0 ? (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(Episode)) : 0,
            ];
            return XxHash3.HashToUInt64(MemoryMarshal.AsBytes(Inputs.AsSpan()), (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(fields)));
        }
    }
}
