namespace RevisionGrid.Silo.Demo;

/// <summary>What a hospital reports of one simulated patient: a score with its outcome, or a stay's hourly scores and any event.</summary>
internal sealed record Patient(IReadOnlyList<ImportCase> Scores, EventRequest? Event = null);

internal static class Patients
{
    public static ImportCase[] Scores(this IEnumerable<Patient> patients) =>
        [.. patients.SelectMany(patient => patient.Scores).OrderBy(score => score.Time)];

    public static EventRequest[] Events(this IEnumerable<Patient> patients) =>
        [.. patients.Select(patient => patient.Event).OfType<EventRequest>()];
}
