using System.Security.Cryptography;
using System.Text;

namespace RevisionGrid.Bench.Experiments;

internal static class Seeds
{
    /// <summary>Hashed, because the streams of <see cref="Random"/> from neighbouring seeds are correlated.</summary>
    public static Random For(string purpose, int seed) =>
        new(BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes($"{purpose} {seed}"))));
}
