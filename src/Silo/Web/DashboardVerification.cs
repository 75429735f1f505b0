using RevisionGrid.Dashboard.Audit;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Web;

internal sealed class DashboardVerification(Verifier verifier) : IVerification
{
    // Off the page's synchronisation context, which would otherwise be held for the whole recomputation.
    public Task<Verification> Verify(Caller caller, string model) => Task.Run(() => verifier.Verify(caller, model));
}
