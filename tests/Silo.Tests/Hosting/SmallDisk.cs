using System.Diagnostics;

namespace RevisionGrid.Silo.Tests.Hosting;

/// <summary>A real file system of 32 MB, in memory. The test is skipped where it may not mount one.</summary>
internal sealed class SmallDisk : IDisposable
{
    public SmallDisk(string? owner = null)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Mounting a small disk needs root on Linux.");
        Folder = Directory.CreateTempSubdirectory("revisiongrid-disk-").FullName;
        if (!Run("mount", "-t", "tmpfs", "-o", "size=32m,mode=700", "tmpfs", Folder))
        {
            Directory.Delete(Folder);
            Assert.Skip("This machine does not allow mounting a small disk.");
        }

        Assert.True(owner is null || Run("chown", owner, Folder));
    }

    public string Folder { get; }

    private string Filler => Path.Combine(Folder, "filler");

    public void Fill() =>
        Assert.Throws<IOException>(() =>
        {
            using var file = new FileStream(Filler, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
            file.Write(new byte[33 << 20]);
        });

    public void Free() => File.Delete(Filler);

    public void Dispose()
    {
        Run("umount", "--lazy", Folder);
        Directory.Delete(Folder);
    }

    private static bool Run(string program, params string[] arguments)
    {
        using var process = Process.Start(program, arguments);
        process.WaitForExit();
        return process.ExitCode == 0;
    }
}
