// The real host on a clock that starts at a given time, which kills itself after the first commit that makes a condition true.
// Arguments: the data folder, PostgreSQL's address or nothing, the silo's port, the time, and the condition in SQL.
using System.Diagnostics;
using System.Globalization;
using Dapper;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RevisionGrid.DoomedSilo;
using RevisionGrid.Grains;
using RevisionGrid.Silo.Hosting;
using RevisionGrid.Silo.Tests.Grains;

var settings = new HostSettings
{
    DataFolder = args[0],
    Database = args[1] == "" ? null : args[1],
    SiloPort = int.Parse(args[2], CultureInfo.InvariantCulture),
    Urls = "http://127.0.0.1:0",
    Grid = new()
    {
        Clock = new ShiftedClock(DateTimeOffset.Parse(args[3], CultureInfo.InvariantCulture)),
        RoundInterval = TimeSpan.FromSeconds(0.3),
    },
};
await using var app = SiloHost.Build(settings, builder => FaultyDatabase.Wrap(builder.Services));
var database = (FaultyDatabase)app.Services.GetRequiredService<Database>();
database.AfterCommit = async () =>
{
    if (await database.Read(connection => connection.ExecuteScalarAsync<bool>($"select {args[4]}")))
    {
        Process.GetCurrentProcess().Kill();
    }
};
await app.StartAsync();
Console.WriteLine(app.Urls.First());
await app.WaitForShutdownAsync();
