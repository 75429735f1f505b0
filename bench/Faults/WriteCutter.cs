using System.Buffers.Binary;
using System.Text;

namespace RevisionGrid.Bench.Faults;

/// <summary>Stands before PostgreSQL, and follows its unencrypted protocol far enough to cut a connection at a commit.</summary>
internal sealed class WriteCutter : IDisposable
{
    private readonly LoopbackProxy proxy;
    private Cut? wanted;

    public WriteCutter(int databasePort) => proxy = new(Port, databasePort, (silo, database) => new Session(this, silo, database).Carry());

    private enum Commit
    {
        None,
        Append,
        Other,
    }

    public int Port { get; } = Ports.Free();

    /// <summary>Cuts the next append to a journal, or the next transaction or snapshot, and ends once it has.</summary>
    public async Task Inject(FaultKind kind, Random random)
    {
        var (target, delay) = (random.Next(3) > 0 ? Commit.Append : Commit.Other, TimeSpan.FromMilliseconds(random.Next(500)));
        Cut cut;
        do
        {
            cut = new(kind, target, delay);
            Volatile.Write(ref wanted, cut);
        } while (!await cut.Done.Task);
    }

    public void Dispose() => proxy.Dispose();

    private Cut? Take(Commit commit) =>
        Volatile.Read(ref wanted) is { } cut
        && cut.Target == commit
        && ReferenceEquals(Interlocked.CompareExchange(ref wanted, null, cut), cut)
            ? cut
            : null;

    private sealed record Cut(FaultKind Kind, Commit Target, TimeSpan Delay)
    {
        /// <summary>False if something else broke the connection first.</summary>
        public TaskCompletionSource<bool> Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private sealed class Session(WriteCutter cutter, Stream silo, Stream database)
    {
        private const int Header = 1 + sizeof(int);

        private readonly Dictionary<string, Commit> statements = [];
        private bool isInTransaction;
        private volatile bool isWithholding;

        private static ReadOnlySpan<byte> ReadyAndIdle => "Z\0\0\0\u0005I"u8;

        public async Task Carry()
        {
            var replies = PassReplies();
            var requests = PassRequests(replies);
            await Task.WhenAny(requests, replies);
            await (isWithholding ? requests : Task.CompletedTask);
        }

        /// <summary>If replies are being withheld, it ends when the server has finished the commit.</summary>
        private async Task<bool> PassReplies()
        {
            var buffer = new byte[16_384];
            while (await database.ReadAsync(buffer) is > 0 and var count)
            {
                if (!isWithholding)
                {
                    await silo.WriteAsync(buffer.AsMemory(0, count));
                }
                else if (buffer.AsSpan(0, count).EndsWith(ReadyAndIdle))
                {
                    return true;
                }
            }

            return false;
        }

        private async Task PassRequests(Task<bool> replies)
        {
            using var input = new BufferedStream(silo);

            // The first message alone has no letter before its length.
            await database.WriteAsync(await Read(input, sizeof(int)));
            while (true)
            {
                var (request, commit) = await ReadRequest(input);
                if (cutter.Take(commit) is { } cut)
                {
                    var made = Make(cut, request, replies);
                    await Task.WhenAny(made);
                    cut.Done.SetResult(made is { IsCompletedSuccessfully: true, Result: true });
                    return;
                }

                await database.WriteAsync(request);
            }
        }

        private async Task<bool> Make(Cut cut, byte[] request, Task<bool> replies)
        {
            if (cut.Kind is FaultKind.FailedWrite)
            {
                return true;
            }

            isWithholding = true;
            if (cut.Kind is FaultKind.LateWrite)
            {
                // The site reloads meanwhile, so the write may land behind its back.
                silo.Close();
                await Task.Delay(cut.Delay);
            }

            await database.WriteAsync(request);
            return await replies;
        }

        /// <summary>The messages up to the next that the server answers.</summary>
        private async Task<(byte[] Request, Commit Commit)> ReadRequest(Stream input)
        {
            var (request, commit) = (new List<byte>(), Commit.None);
            while (true)
            {
                var message = await Read(input, Header);
                request.AddRange(message);
                commit = Follow(message) is not Commit.None and var found ? found : commit;
                if ((char)message[0] is not ('P' or 'B' or 'D' or 'E' or 'C'))
                {
                    return ([.. request], commit);
                }
            }
        }

        // Parse names a statement, Bind uses one by that name, and Query begins and ends a transaction.
        private Commit Follow(byte[] message)
        {
            var texts = Encoding.Latin1.GetString(message, Header, Math.Min(message.Length - Header, 200)).Split('\0');
            switch ((char)message[0])
            {
                case 'P':
                    statements[texts[0]] = CommitOf(texts[1]);
                    return Commit.None;
                case 'B':
                    return isInTransaction ? Commit.None : statements.GetValueOrDefault(texts[1]);
                case 'Q':
                    isInTransaction = texts[0].StartsWith("BEGIN", StringComparison.Ordinal);
                    return texts[0] == "COMMIT" ? Commit.Other : Commit.None;
                default:
                    return Commit.None;
            }
        }

        private static Commit CommitOf(string sql) =>
            sql switch
            {
                _ when sql.Contains("insert into journal") => Commit.Append,
                _ when sql.Contains("insert into grain_state") => Commit.Other,
                _ => Commit.None,
            };

        private static async Task<byte[]> Read(Stream input, int header)
        {
            var message = new byte[header];
            await input.ReadExactlyAsync(message);
            var length = BinaryPrimitives.ReadInt32BigEndian(message.AsSpan(^sizeof(int)));
            Array.Resize(ref message, header + length - sizeof(int));
            await input.ReadExactlyAsync(message.AsMemory(header));
            return message;
        }
    }
}
