using System.Globalization;

namespace RevisionGrid.Silo.Tests.Cli;

/// <summary>Runs commands against a real silo, on a model of each test's own.</summary>
public abstract class RemoteTest(TestSilo silo) : IClassFixture<TestSilo>, IDisposable
{
    private protected static readonly string Cases = Workspace.Sample("cases.csv");
    private protected static readonly string Spec = Workspace.Sample("spec.json");

    private protected TestSilo Silo { get; } = silo;

    private protected Workspace Work { get; } = new();

    private protected string Model { get; } = $"Sepsis & co {Guid.NewGuid():N}";

    private protected string Route => $"models/{Uri.EscapeDataString(Model)}";

    /// <summary>Where commands are sent instead of to the silo.</summary>
    private protected FaultyServer Through { get; set; }

    public void Dispose()
    {
        Work.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private protected Task<CommandResult> Remote(params string[] args) => RemoteAs(Silo.Admin.Key, args);

    private protected Task<CommandResult> RemoteAs(string key, params string[] args) =>
        Work.Run([.. args, "--model", Model, "--url", Through?.Url ?? Silo.Url, "--key", key]);
}
