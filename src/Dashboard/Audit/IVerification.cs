namespace RevisionGrid.Dashboard.Audit;

internal interface IVerification
{
    Task<Verification> Verify(Caller caller, string model);
}
