using System.Data.Common;

namespace RevisionGrid.Grains;

/// <summary>
/// Holds every call to its caller's tenant, role and site, whether it came by HTTP, from the dashboard or through the gateway.
/// </summary>
internal sealed class AccessFilter : IIncomingGrainCallFilter
{
    public async Task Invoke(IIncomingGrainCallContext context)
    {
        if (RequiresAttribute.Of(context.InterfaceMethod) is { } permission)
        {
            Check(
                CallerContext.Current,
                permission,
                context.Grain is SiteGrain site ? site.Key : GrainKey.Parse(context.TargetId.Key.ToString())
            );
        }

        try
        {
            await context.Invoke();
        }
        catch (DbException error) when (context.Grain is Grain)
        {
            // A provider's exception cannot cross to another process, and callers should repeat the call whatever it says.
            throw new RevisionGridException(
                ErrorKind.Unavailable,
                null,
                $"The database could not be used ({error.GetType().Name}). Repeat the call."
            );
        }
        catch (JournalDamagedException damage)
        {
            throw damage.ToRefusal();
        }
    }

    private static void Check(Caller caller, Permission permission, GrainKey target)
    {
        if (!Names.Same(caller.Tenant, target.Tenant))
        {
            throw RevisionGridException.NotFound("tenant", "The key's tenant has no such thing.");
        }

        caller.Require(permission);
        caller.Confine(target.Site);
    }
}
