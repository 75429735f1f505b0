namespace RevisionGrid.Tests;

internal sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("revisiongrid-test-").FullName;

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
