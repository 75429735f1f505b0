using System.IO.Compression;

namespace RevisionGrid.CaseFiles;

/// <summary>A user's file. It can be read more than once, which is how a late row settles what an early one leaves open.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly string path;
    private readonly FileStream? spool;
    private readonly Lock rewriting = new();
    private InputFile? rewritten;

    private InputFile(string name, string path, FileStream? spool = null)
    {
        Name = name;
        this.path = path;
        this.spool = spool;
    }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    public FileLimits Limits { get; private init; } = FileLimits.Default;

    public static async Task<InputFile> Open(string path, FileLimits? limits = null)
    {
        FileStream stream;
        try
        {
            stream = OpenShared(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = path switch
            {
                _ when Directory.Exists(path) => "this is a folder. Name a file in it.",
                _ when File.Exists(path) => $"the file cannot be read. {error.Message}",
                _ => "there is no such file. Check the name and the current folder.",
            };
            throw RevisionGridException.Invalid("file", $"{path}: {cause}");
        }

        await using (stream)
        {
            if (!stream.CanSeek)
            {
                return await Spool(stream, path, limits);
            }

            var file = new InputFile(path, path) { Limits = limits ?? FileLimits.Default };
            return stream.Length <= file.Limits.Bytes ? file : throw file.TooLarge(file.Limits.BytesText);
        }
    }

    /// <summary>Keeps a pipe or an upload in a temporary file that only this user can read, until disposed.</summary>
    public static Task<InputFile> Spool(Stream content, string name, CancellationToken stop = default) => Spool(content, name, null, stop);

    public static async Task<InputFile> Spool(Stream content, string name, FileLimits? limits, CancellationToken stop = default)
    {
        var file = Temporary(name, limits ?? FileLimits.Default);
        var spool = file.spool!;
        try
        {
            var buffer = new byte[1 << 16];
            while (await content.ReadAsync(buffer, stop) is > 0 and var read)
            {
                if (spool.Position + read > file.Limits.Bytes)
                {
                    throw file.TooLarge(file.Limits.BytesText);
                }

                spool.Write(buffer, 0, read);
            }

            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The file in another form, written at the first call and kept until this one is disposed.</summary>
    public InputFile Rewritten(Action<Stream> write)
    {
        lock (rewriting)
        {
            if (rewritten is null)
            {
                var copy = Temporary(Name, Limits);
                try
                {
                    write(copy.spool!);
                }
                catch
                {
                    copy.Dispose();
                    throw;
                }

                rewritten = copy;
            }

            return rewritten;
        }
    }

    /// <summary>The bytes as stored, seekable.</summary>
    public Stream OpenStored() => spool is null ? OpenShared(path) : new BufferedStream(new SpoolView(spool), 1 << 16);

    /// <summary>The bytes after any gzip is undone.</summary>
    public Stream OpenContent() => StartsWith([0x1f, 0x8b]) ? new GZipStream(OpenStored(), CompressionMode.Decompress) : OpenStored();

    public bool StartsWith(ReadOnlySpan<byte> signature)
    {
        using var stream = OpenStored();
        Span<byte> start = stackalloc byte[signature.Length];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)].SequenceEqual(signature);
    }

    /// <param name="field">The choice that settles the matter, or <c>file</c> if the file itself must change.</param>
    public RevisionGridException Refuse(string field, string cause, long? row = null, string? column = null) =>
        RevisionGridException.Invalid(field, $"{Place(row, column)}: {cause}");

    public RevisionGridException TooLarge(string limit, long? row = null) =>
        new(ErrorKind.TooLarge, "file", $"{Place(row)}: past the limit of {limit}. Split the file, or leave out what is not needed.");

    public string Place(long? row = null, string? column = null) =>
        Name + (row is null ? "" : $", row {row}") + (column is null ? "" : $", column {CellText.Quote(column)}");

    public void Dispose()
    {
        spool?.Dispose();
        rewritten?.Dispose();
    }

    private static InputFile Temporary(string name, FileLimits limits)
    {
        var path = Path.GetTempFileName();
        const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;
        var spool = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, Shared, 0, FileOptions.DeleteOnClose);
        if (!OperatingSystem.IsWindows())
        {
            // With no name on disk, the patients' data is gone even if the process is killed.
            File.Delete(path);
        }

        return new InputFile(name, path, spool) { Limits = limits };
    }

    // Excel keeps a file open for writing while it shows it.
    private static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
}
