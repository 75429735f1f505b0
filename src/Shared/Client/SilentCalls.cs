using Microsoft.Extensions.DependencyInjection;

namespace RevisionGrid;

/// <summary>
/// Acts on a client's call that has had no answer. Orleans reports nothing until its timeout when a gateway has hung, or has passed the
/// call to a silo that then died. So this has the gateways checked, and sends a site's call again without giving up on the first.
/// </summary>
internal sealed class SilentCalls(GatewayList gateways, IServiceProvider services, TimeProvider timers) : IOutgoingGrainCallFilter
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(2);
    private static readonly AsyncLocal<bool> Copying = new();

    /// <summary>Whether the current call is a copy, which passes through every filter a second time.</summary>
    public static bool IsCopy => Copying.Value;

    public Task Invoke(IOutgoingGrainCallContext context)
    {
        if (IsCopy || RequiresAttribute.Of(context.InterfaceMethod) is not { } permission)
        {
            return context.Invoke();
        }

        return MayOverlap(context, permission) ? SendUntilAnswered(context) : Watch(context.Invoke());
    }

    // A copy can arrive after the caller's next call, and a late correction would undo a newer one.
    // Calls about a whole model can be slow by nature.
    private static bool MayOverlap(IOutgoingGrainCallContext context, Permission permission) =>
        context.Grain is ISiteGrain
        && permission is not (Permission.Govern or Permission.Administer)
        && context.MethodName is not (nameof(ISiteGrain.Correct) or nameof(ISiteGrain.CorrectMany))
        && !ChangesAnEvent(context.Request.GetArgumentCount() > 0 ? context.Request.GetArgument(0) : null);

    private static bool ChangesAnEvent(object? argument) =>
        argument is EventRequest { Reason: not null } || (argument is EventRequest[] many && many.Any(ChangesAnEvent));

    private async Task<bool> EndsSoon(Task call)
    {
        await call.WaitAsync(Silence, timers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return call.IsCompleted;
    }

    private async Task Watch(Task call)
    {
        while (!await EndsSoon(call).ConfigureAwait(false))
        {
            gateways.Doubt();
        }

        await call.ConfigureAwait(false);
    }

    private async Task SendUntilAnswered(IOutgoingGrainCallContext context)
    {
        var first = SendCopy(context);
        while (!await EndsSoon(first).ConfigureAwait(false))
        {
            gateways.Doubt();
            first = Task.WhenAny(first, SendCopy(context)).Unwrap();
        }

        context.Result = await first.ConfigureAwait(false);
    }

    // The context holds one answer, so it cannot be invoked twice at once.
    private Task<object?> SendCopy(IOutgoingGrainCallContext context)
    {
        var copy = Send();
        copy.Ignore();
        return copy;

        async Task<object?> Send()
        {
            Copying.Value = true;
            return await services
                .GetRequiredService<IGrainReferenceRuntime>()
                .InvokeMethodAsync<object>((GrainReference)context.Grain, context.Request, ((IRequest)context.Request).Options)
                .ConfigureAwait(false);
        }
    }
}
