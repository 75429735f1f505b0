using System.Net;

namespace RevisionGrid.Silo.Tests.Cli;

public sealed class DatabaseCommandTests : IAsyncLifetime
{
    private readonly Workspace files = new();
    private readonly TestSilo original = new();
    private string model = "";

    public async ValueTask InitializeAsync()
    {
        await original.InitializeAsync();
        model = await original.Model("""{"method": "marblr"}""");
        await original.Admin.Feed(model, SimulatedCases.Make(1, 300, shift: 0.5));
    }

    public async ValueTask DisposeAsync()
    {
        await original.DisposeAsync();
        files.Dispose();
    }

    [Fact]
    public async Task ABackupTakenWhileServingRestoresToAConsistentSilo()
    {
        var (file, later) = (files.PathOf("backup.db"), SimulatedCases.Make(2, 400));
        var feeding = original.Admin.Feed(model, later, batch: 2);
        Assert.Equal(file, (await Task.Run(() => files.Run("backup", "--data", original.Folder, "--out", file))).Text.Trim());
        await feeding;

        await using var restored = new TestSilo();
        Assert.Contains("Restored", (await files.Run("restore", file, "--data", restored.Folder)).Text);
        await restored.Start();
        var admin = new ApiClient(() => restored.Url, original.Admin.Key);
        Assert.InRange((await admin.AssertVerifies(model)).Predictions, 300, 700);

        // Sending again what came after the backup brings the copy level with the original.
        await admin.Feed(model, later, batch: 2);
        Assert.Equal(
            (await original.Admin.Get<SiteStatus>($"{model}/sites/north")).Coefficients,
            (await admin.Get<SiteStatus>($"{model}/sites/north")).Coefficients
        );
    }

    [Fact]
    public async Task NothingIsOverwrittenAndADamagedBackupIsRefused()
    {
        var file = files.PathOf("backup.db");
        await files.Run("backup", "--data", original.Folder, "--out", file);
        (await files.Run("backup", "--data", original.Folder, "--out", file)).Failed(2, "never replaces");
        (await files.Run("backup", "--data", files.PathOf("nowhere"))).Failed(2, "no database");
        (await files.Run("backup", "--database", "Host=127.0.0.1")).Failed(2, "pg_dump");
        await original.Stop();
        (await files.Run("restore", file, "--data", original.Folder)).Failed(2, "already holds a database");

        var whole = File.ReadAllBytes(file);
        foreach (var damaged in new[] { whole[..(whole.Length / 2)], "id,score"u8.ToArray(), [] })
        {
            File.WriteAllBytes(file, damaged);
            (await files.Run("restore", file, "--data", files.PathOf("new"))).Failed(2, "not a whole RevisionGrid backup");
            Assert.Empty(Directory.GetFiles(files.PathOf("new"), "*.db*"));
        }
    }

    [Fact]
    public async Task MovingToPostgresKeepsEverythingAndSoDoesADumpOfIt()
    {
        var (database, copy) = (Postgres.NewDatabase(), Postgres.NewDatabase());
        string[] move = ["move", "--data", original.Folder, "--database", database];
        await original.Admin.Post<ChangeResult>($"{model}/sites/north/mode", new { mode = "frozen", reason = "Before the move" });
        await original.Admin.Post<CreatedWebhook>("webhooks", new { url = $"http://127.0.0.1:{Ports.Free()}/alerts" });
        string[] pages =
        [
            $"{model}/export",
            $"{model}/metrics",
            $"{model}/sites/north",
            $"{model}/sites/north/history",
            "audit?search=mode.changed",
            "keys",
            "webhooks",
        ];
        var (before, chains) = (await Read(original), await original.Admin.AssertVerifies(model));
        (await files.Run(move)).Failed(2, "Another silo is already using");
        await original.Stop();

        Assert.Contains("Copied 300 cases", (await files.Run(move)).Text);
        (await files.Run(move)).Failed(2, "already has data");
        Postgres.Shared.RunClient(
            "pg_dump",
            "--format=custom",
            "--exclude-table-data=silos",
            "--file",
            files.PathOf("dump"),
            Name(database)
        );
        Postgres.Shared.RunClient("pg_restore", "--single-transaction", "--dbname", Name(copy), files.PathOf("dump"));

        await original.Start();
        var next = await original.Admin.Feed(model, SimulatedCases.Make(2, 20));
        foreach (var target in new[] { database, copy })
        {
            await using var moved = new TestSilo { Database = target };
            await moved.Start();
            var admin = new ApiClient(() => moved.Url, original.Admin.Key);
            Assert.Equal(chains, await admin.AssertVerifies(model));
            Assert.Equal(before, await Read(moved));
            Assert.Equal(next, await admin.Feed(model, SimulatedCases.Make(2, 20)));

            // New rows take ids after the copied ones.
            Assert.Equal(HttpStatusCode.Created, (await admin.Put("models/new", "{}")).Status);
            await admin.Feed("models/new", SimulatedCases.Make(3, 1));
        }

        static string Name(string connection) => new Npgsql.NpgsqlConnectionStringBuilder(connection).Database!;

        async Task<string[]> Read(TestSilo silo)
        {
            var replies = await Task.WhenAll(pages.Select(new ApiClient(() => silo.Url, original.Admin.Key).Get));
            Assert.All(replies, reply => Assert.Equal(HttpStatusCode.OK, reply.Status));
            return [.. replies.Select(reply => reply.Text)];
        }
    }
}
