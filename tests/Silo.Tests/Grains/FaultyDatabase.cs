using System.Data.Common;
using Microsoft.Extensions.DependencyInjection;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Tests.Grains;

public enum Fault
{
    BeforeWrite,
    AfterWrite,
}

/// <summary>A real database whose next journal write, or next other write, fails before it happens or after it has committed.</summary>
internal sealed class FaultyDatabase(Database real) : Database
{
    public Fault? NextAppend { get; set; }

    public Fault? NextWrite { get; set; }

    /// <summary>Lets a test act in the middle of something that looks up cases.</summary>
    public Func<IReadOnlyCollection<string>, Task>? BeforeFind { get; set; }

    public Func<Task>? AfterCommit { get; set; }

    public override string Invariant => real.Invariant;

    public override string ConnectionString => real.ConnectionString;

    public static void Wrap(IServiceCollection services)
    {
        var create = services.Last(service => service.ServiceType == typeof(Database)).ImplementationFactory!;
        services.AddSingleton<Database>(provider => new FaultyDatabase((Database)create(provider)));
    }

    public override Task<T> Read<T>(Func<DbConnection, Task<T>> read) => real.Read(read);

    public override Task<T> Write<T>(Func<DbConnection, Task<T>> write)
    {
        (var fault, NextWrite) = (NextWrite, null);
        return Run(fault, () => real.Write(write));
    }

    public override Task Append(SiteWrite write)
    {
        (var fault, NextAppend) = (NextAppend, null);
        return Run(fault, async () =>
        {
            await real.Append(write);
            return true;
        });
    }

    public override async ValueTask<List<CaseRow>> FindCases(long site, IReadOnlyCollection<string> ids)
    {
        await (BeforeFind?.Invoke(ids) ?? Task.CompletedTask);
        return await real.FindCases(site, ids);
    }

    public override ValueTask<List<LinkedRow>> FindEntries(long site, long[] sequences) => real.FindEntries(site, sequences);

    public override Task Scrub(bool isRequired) => real.Scrub(isRequired);

    public override Task WriteState(Func<Task> write) => real.WriteState(write);

    public override ValueTask DisposeAsync() => real.DisposeAsync();

    private async Task<T> Run<T>(Fault? fault, Func<Task<T>> write)
    {
        var result = fault is Fault.BeforeWrite ? throw new IOException("The disk failed before the write.") : await write();
        await (AfterCommit?.Invoke() ?? Task.CompletedTask);
        return fault is Fault.AfterWrite ? throw new IOException("The acknowledgement was lost.") : result;
    }
}
