namespace RevisionGrid.Dashboard.Access;

/// <summary>
/// Why someone is back at the sign-in page. The address carries only this, so a link cannot put its own words on the page.
/// </summary>
internal enum SignInProblem
{
    Key,
    ServiceKey,
    Link,
    Form,
    Provider,
    Role,
    Claims,
    Ended,
    Audit,
}
