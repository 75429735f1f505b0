using System.Reflection;
using Xunit.v3;

namespace RevisionGrid.Silo.Tests;

/// <summary>Puts every <see cref="TestSilo"/> of a class on a PostgreSQL database of its own.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class OnPostgresAttribute : BeforeAfterTestAttribute
{
    /// <summary>Null for a class without this attribute, and for one whose tests are about to be skipped.</summary>
    public static string? NewDatabase() =>
        TestContext.Current.TestClass is IXunitTestClass current
        && current.Class.IsDefined(typeof(OnPostgresAttribute))
        && PostgresServer.IsInstalled
        && !Postgres.IsLeftOut
            ? Postgres.NewDatabase()
            : null;

    public override void Before(MethodInfo methodUnderTest, IXunitTest test) => Postgres.Require();
}
