using System.Net;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Hosting;

/// <summary>How silos find each other, and how soon they give one up.</summary>
internal static partial class Membership
{
    // Longer than it takes to evict a dead silo, so that a caller usually sees a slow answer rather than an error.
    private static readonly TimeSpan FailoverPatience = TimeSpan.FromSeconds(5);

    public static void UseMembership(this ISiloBuilder silo, Database database)
    {
        silo.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = GridClient.ClusterName);
        if (database is not PostgresDatabase postgres)
        {
            silo.UseDevelopmentClustering(
                (OptionsBuilder<DevelopmentClusterMembershipOptions> alone) =>
                    alone.Configure<IOptions<EndpointOptions>>(
                        (membership, own) =>
                            membership.PrimarySiloEndpoint = new IPEndPoint(own.Value.AdvertisedIPAddress, own.Value.SiloPort)
                    )
            );
            return;
        }

        silo.UseAdoNetClustering(
            (AdoNetClusteringSiloOptions table) =>
                (table.Invariant, table.ConnectionString) = (postgres.Invariant, postgres.MembershipConnectionString)
        );
        var adoNet = silo.Services.Last(service => service.ServiceType == typeof(IMembershipTable));
        silo.Services.Remove(adoNet);
        silo.Services.AddSingleton<IMembershipTable>(services => new PatientMembershipTable(
            (IMembershipTable)ActivatorUtilities.CreateInstance(services, adoNet.ImplementationType!),
            services.GetRequiredService<IHostApplicationLifetime>(),
            services.GetRequiredService<GridOptions>().Timers
        ));
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            // A busy silo that misses probes is spared for as long as any of its other messages arrive.
            membership.ProbeTimeout = membership.MinProbeTimeout = TimeSpan.FromMilliseconds(750);
            membership.MaxProbeTimeout = TimeSpan.FromSeconds(2);
            membership.NumMissedProbesLimit = 3;
            membership.EnableConnectionLivenessCheck = true;
            membership.TableRefreshTimeout = TimeSpan.FromSeconds(2);

            // After every silo has crashed, a new one waits for three of these before it stops looking for them.
            membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(3);
            membership.MaxJoinAttemptTime = TimeSpan.FromMinutes(1);
        });
        silo.Services.AddSingleton<IOutgoingGrainCallFilter>(services => new CallRetries(
            FailoverPatience,
            waitOutRefusals: false,
            services.GetRequiredService<GridOptions>().Timers
        ));
        silo.Services.AddSingleton<IFatalErrorHandler, ExitOnEviction>();
    }

    [LoggerMessage(
        LogLevel.Critical,
        "The silo has been evicted from the cluster or cannot go on, and is exiting. Start it again to rejoin. {Cause}"
    )]
    private static partial void Exiting(ILogger logger, string? cause, Exception? error);

    /// <summary>Orleans would abort the process, which can leave a core dump with cases in it.</summary>
    private sealed class ExitOnEviction(ILogger<ExitOnEviction> logger, IEnumerable<ILoggerProvider> logs) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
        {
            Exiting(logger, context, exception);

            // Disposing a log writes out what it has queued.
            logs.ToList().ForEach(log => log.Dispose());
            Environment.Exit(1);
        }
    }
}
