using System.Security.Cryptography;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Security;

/// <summary>
/// Marks the silos' own calls with a secret from the database. Everything else in a message, its sender included, is the sender's to
/// choose.
/// </summary>
internal sealed class ClusterSeal(byte[] secret) : IOutgoingGrainCallFilter
{
    public const string Context = "revisiongrid.seal";

    private const string Kind = "cluster-seal";

    public static async Task<ClusterSeal> Load(SharedSecrets secrets)
    {
        await secrets.Add(Kind, "1", RandomNumberGenerator.GetHexString(64));
        return new(Convert.FromHexString((await secrets.List(Kind))[0]));
    }

    public async Task Invoke(IOutgoingGrainCallContext context)
    {
        // A gateway that is stopping calls its clients to say so.
        if (!context.TargetId.IsClient())
        {
            RequestContext.Set(Context, secret.Clone());
        }

        await context.Invoke();
    }

    /// <summary>
    /// Whether the incoming call is a silo's. Its copy of the seal is wiped, because Orleans sends a call's context back with the answer.
    /// </summary>
    public bool Break()
    {
        if (RequestContext.Get(Context) is not byte[] presented)
        {
            return false;
        }

        var genuine = CryptographicOperations.FixedTimeEquals(presented, secret);
        Array.Clear(presented);
        return genuine;
    }
}
