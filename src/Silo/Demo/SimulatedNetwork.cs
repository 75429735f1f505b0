using System.Security.Cryptography;
using RevisionGrid.Dashboard.Access;
using RevisionGrid.Grains;

namespace RevisionGrid.Silo.Demo;

/// <summary>Lives through two years of a simulated hospital network on an empty silo, and then keeps its cases coming.</summary>
internal sealed class SimulatedNetwork(IServiceProvider services, DemoClock clock, Uri server) : IDisposable
{
    private const string Tenant = "Simulated hospital network";

    // Older cases are imported. These days go through the API, in steps too short for a feed to count as quiet.
    private const int LiveDays = 120;
    private const int StepDays = 6;

    private readonly Ward[] wards = Wards(clock.Real.GetUtcNow());
    private readonly KeyStore keys = services.GetRequiredService<KeyStore>();
    private readonly List<Caller> callers = [];
    private CaseFeed? feed;

    public static DemoGuide Guide() =>
        new([
            Sight(RiskModel.Sepsis, Hospital.Right, "scores each stay every hour and is right. Revising leaves it so."),
            Sight(
                RiskModel.Readmission,
                Hospital.Miscalibrated,
                "has had risks too high from the start. It is in shadow, and proposes to go live."
            ),
            Sight(
                RiskModel.Mortality,
                Hospital.Creeping,
                $"has crept for two years. Deaths also rose at every hospital {Ward.OutbreakDaysAgo} days ago. Its revision follows both."
            ),
            Sight(RiskModel.Sepsis, Hospital.LabChange, $"broke {Ward.LabChangeDaysAgo} days ago, when a lab change lowered its scores."),
            Sight(RiskModel.Readmission, Hospital.IllServedGroup, "looks right overall, but gives patients of 80 and over too low a risk."),
            Sight(RiskModel.Sepsis, Hospital.NewlyJoined, "has just joined, and has too few events to judge."),
        ]);

    /// <summary>Returns the people as whom a visitor may sign in, the admin first.</summary>
    public async Task<DemoPerson[]> CreatePeople()
    {
        clock.GoTo(Ward.HistoryDays + 1);
        (string Name, Role Role, string? Site)[] people =
        [
            ("Demo admin", Role.Admin, null),
            ("Governor A", Role.Governor, null),
            ("Governor B", Role.Governor, null),
            ("Viewer at one site", Role.Viewer, Hospital.LabChange.Name),
        ];
        foreach (var (name, role, site) in people)
        {
            callers.Add((await keys.Authenticate(await CreateKey(name, role, site)))!);
        }

        feed = new CaseFeed(server, await CreateKey("Simulated feed", Role.Service, null));
        return
        [
            .. people.Zip(callers, (person, caller) =>
                new DemoPerson(person.Name, caller.Id, RandomNumberGenerator.GetHexString(32, lowercase: true))
            ),
        ];
    }

    public async Task LivePast(CancellationToken stop)
    {
        var grains = services.GetRequiredService<IGrainFactory>();
        var (admin, committee) = (callers[0], new Committee(grains, callers[0], callers[1], callers[2]));
        await committee.Deploy();

        clock.GoTo(LiveDays);
        await Task.WhenAll(RiskModel.All.Select(model => Task.Run(() => Import(admin, model, stop), stop)));
        await committee.Review();
        for (var daysAgo = LiveDays - StepDays; daysAgo >= 0; daysAgo -= StepDays)
        {
            clock.GoTo(daysAgo);
            await Task.WhenAll(RiskModel.All.Select(model => Step(grains, model, stop)));
        }

        await committee.Request();

        // Asking for the details makes every site store its summaries, so the first page is complete.
        await Task.WhenAll(RiskModel.All.Select(model => admin.Act(() => grains.Model(Tenant, model.Name).GetDetails())));
    }

    /// <summary>Sends a patient a second, far above the hospitals' usual rate, so that a visitor sees the pages move.</summary>
    public async Task KeepSending(CancellationToken stop)
    {
        Ward[] byVolume = [.. wards.SelectMany(ward => Enumerable.Repeat(ward, (int)Math.Pow(ward.Hospital.CasesPerDay, 2) / 3))];
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1), clock.Real);
        while (await timer.WaitForNextTickAsync(stop))
        {
            var ward = byVolume[Random.Shared.Next(byVolume.Length)];
            await feed!.Send(ward.Model, [ward.PatientAt(clock.GetUtcNow())], stop);
        }
    }

    public void Dispose() => feed?.Dispose();

    private static Ward[] Wards(DateTimeOffset start) =>
        [.. from model in RiskModel.All from hospital in Hospital.All select new Ward(model, hospital, start)];

    private static DemoSight Sight(RiskModel model, Hospital hospital, string story) => new(model.Name, hospital.Name, story);

    private async Task<string> CreateKey(string name, Role role, string? site) =>
        (
            await keys.Create(
                Tenant,
                new()
                {
                    Name = name,
                    Role = role,
                    Site = site,
                },
                "The demo"
            )
        ).Key;

    private Patient[] PatientsSoFar(RiskModel model) =>
        [.. wards.Where(ward => ward.Model == model).SelectMany(ward => ward.Until(clock.GetUtcNow()))];

    private async Task Step(IGrainFactory grains, RiskModel model, CancellationToken stop)
    {
        await feed!.Send(model, PatientsSoFar(model), stop);
        await grains.RoundNow(GrainKey.Of(Tenant).WithModel(model.Name), Hospital.All.Select(hospital => hospital.Name));
    }

    private async Task Import(Caller admin, RiskModel model, CancellationToken stop)
    {
        var (importer, patients) = (services.GetRequiredService<Importer>(), PatientsSoFar(model));
        var (cases, events) = (patients.Scores(), patients.Events());
        if (events.Length > 0)
        {
            await importer.Send(
                admin,
                model.Name,
                new()
                {
                    Fingerprint = "demo",
                    Offset = 0,
                    Cases = [],
                    Events = events,
                }
            );
        }

        foreach (var (index, chunk) in cases.Chunk(Limits.BatchItems).Index())
        {
            stop.ThrowIfCancellationRequested();
            var offset = index * Limits.BatchItems;
            await importer.Send(
                admin,
                model.Name,
                new()
                {
                    Fingerprint = "demo",
                    Offset = events.Length + offset,
                    Last = offset + chunk.Length == cases.Length,
                    Cases = chunk,
                }
            );
        }
    }
}
