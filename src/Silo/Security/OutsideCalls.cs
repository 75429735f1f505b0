using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Security;

/// <summary>
/// The first filter of every call. One without the seal gets the caller of its key and nothing else, and reaches only the public contract.
/// </summary>
internal sealed partial class OutsideCalls(ClusterSeal seal, KeyStore keys, Admission admission, ILogger<OutsideCalls> logger)
    : IIncomingGrainCallFilter
{
    public Task Invoke(IIncomingGrainCallContext context) => seal.Break() || NeedsNoKey(context) ? context.Invoke() : FromOutside(context);

    private static bool NeedsNoKey(IIncomingGrainCallContext context) =>
        context.InterfaceMethod.DeclaringType?.FullName switch
        {
            // A client reads the list of grain types as it connects.
            "Orleans.Runtime.IClusterManifestSystemTarget" => true,

            // A timer's tick comes through the filters too, as a request of a kind that no message can carry.
            "Orleans.Runtime.IGrainTimerInvoker" => context.Request is not RequestBase,
            _ => false,
        };

    [LoggerMessage(LogLevel.Warning, "Refused an outside call to {Interface}.{Method}")]
    private static partial void Refused(ILogger logger, string @interface, string method);

    private async Task FromOutside(IIncomingGrainCallContext context)
    {
        if (context.InterfaceMethod.DeclaringType is not { IsPublic: true } || RequiresAttribute.Of(context.InterfaceMethod) is null)
        {
            Refused(logger, context.InterfaceName, context.MethodName);
            throw new RevisionGridException(ErrorKind.Forbidden, null, "Only the silos may call this method.");
        }

        // A key of another depth would give a tenant or model a second grain.
        if (
            context.TargetId.Key.AsSpan().Count((byte)'/')
            != context.Grain switch
            {
                SiteGrain => 3,
                ModelGrain => 2,
                _ => 1,
            }
        )
        {
            throw RevisionGridException.Invalid("key", "This is not the key of a grain of that kind.");
        }

        var (key, trace) = (RequestContext.Get(GridClient.KeyContext) as string, RequestContext.Get(GridClient.TraceContext) as string);
        RequestContext.Clear();
        var caller = (key is null ? null : await keys.Authenticate(key))
            ?? throw new RevisionGridException(ErrorKind.Unauthenticated, "Key", "The key is unknown or has been revoked.");
        RequestContext.Set(CallerContext.Name, caller);
        RequestContext.Set(GridClient.TraceContext, trace ?? "");

        using var place = await admission.EnterCases(
            caller,
            context.Request.GetArgumentCount() > 0 && context.Request.GetArgument(0) is Array batch ? batch.Length : 1
        );
        await context.Invoke();
    }
}
