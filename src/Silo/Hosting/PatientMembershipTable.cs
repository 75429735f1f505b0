using System.Data.Common;

namespace RevisionGrid.Silo.Hosting;

/// <summary>
/// Waits out a database outage at a steady pace. When these calls fail, Orleans doubles its wait, to about a minute. For that long after
/// an outage, a silo would look dead to one that joins, and would go on placing sites by its old list of silos.
/// </summary>
internal sealed class PatientMembershipTable(IMembershipTable table, IHostApplicationLifetime host, TimeProvider timers) : IMembershipTable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    // A silo that is starting or stopping must be able to give up.
    private bool IsRunning => host.ApplicationStarted.IsCancellationRequested && !host.ApplicationStopping.IsCancellationRequested;

    public Task<MembershipTableData> ReadAllAsync(CancellationToken cancellationToken = default) =>
        Persist(() => table.ReadAllAsync(cancellationToken), cancellationToken);

    public Task<MembershipTableData> ReadRowAsync(SiloAddress key, CancellationToken cancellationToken = default) =>
        Persist(() => table.ReadRowAsync(key, cancellationToken), cancellationToken);

    public Task UpdateIAmAliveAsync(MembershipEntry entry, CancellationToken cancellationToken = default)
    {
        return Persist(Write, cancellationToken);

        async Task<bool> Write()
        {
            entry.IAmAliveTime = timers.GetUtcNow().UtcDateTime;
            await table.UpdateIAmAliveAsync(entry, cancellationToken);
            return true;
        }
    }

    // A change is not repeated here, since it may have been made. Orleans reads the table again first, and that read waits.
    public Task<bool> InsertRowAsync(MembershipEntry entry, TableVersion tableVersion, CancellationToken cancellationToken = default) =>
        table.InsertRowAsync(entry, tableVersion, cancellationToken);

    public Task<bool> UpdateRowAsync(
        MembershipEntry entry,
        string etag,
        TableVersion tableVersion,
        CancellationToken cancellationToken = default
    ) => table.UpdateRowAsync(entry, etag, tableVersion, cancellationToken);

    public Task InitializeMembershipTableAsync(bool tryInitTableVersion, CancellationToken cancellationToken = default) =>
        table.InitializeMembershipTableAsync(tryInitTableVersion, cancellationToken);

    public Task DeleteMembershipTableEntriesAsync(string clusterId, CancellationToken cancellationToken = default) =>
        table.DeleteMembershipTableEntriesAsync(clusterId, cancellationToken);

    public Task CleanupDefunctSiloEntriesAsync(DateTimeOffset beforeDate, CancellationToken cancellationToken = default) =>
        table.CleanupDefunctSiloEntriesAsync(beforeDate, cancellationToken);

    // The interface still requires its older forms.
    public Task<MembershipTableData> ReadAll() => ReadAllAsync();

    public Task<MembershipTableData> ReadRow(SiloAddress key) => ReadRowAsync(key);

    public Task UpdateIAmAlive(MembershipEntry entry) => UpdateIAmAliveAsync(entry);

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => InsertRowAsync(entry, tableVersion);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) => UpdateRowAsync(entry, etag, tableVersion);

    public Task InitializeMembershipTable(bool tryInitTableVersion) => InitializeMembershipTableAsync(tryInitTableVersion);

    public Task DeleteMembershipTableEntries(string clusterId) => DeleteMembershipTableEntriesAsync(clusterId);

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) => CleanupDefunctSiloEntriesAsync(beforeDate);

    private async Task<T> Persist<T>(Func<Task<T>> call, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                return await call();
            }
            catch (Exception error) when (IsRunning && error is DbException or TimeoutException or System.Net.Sockets.SocketException)
            {
                await Task.Delay(Pause, timers, stop);
            }
        }
    }
}
