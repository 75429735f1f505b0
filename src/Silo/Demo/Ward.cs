using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace RevisionGrid.Silo.Demo;

/// <summary>
/// The simulated patients whom one model scores at one hospital. Each run has the same ones, counted back from its start.
/// </summary>
internal sealed class Ward(RiskModel model, Hospital hospital, DateTimeOffset start)
{
    public const int HistoryDays = 730;
    public const int LabChangeDaysAgo = 110;
    public const int OutbreakDaysAgo = 75;

    private const int JoinedDaysAgo = 18;

    // A stay lasts some horizons, about this many, so that an hourly model counts as many scores a day as the others.
    private const double HorizonsPerStay = 2.2;
    private const int MostHorizons = 12;

    private readonly Random random = new((100 * model.Seed) + Array.IndexOf(Hospital.All, hospital));
    private DateTimeOffset next = start.AddDays(hospital.Trait is Trait.NewlyJoined ? -JoinedDaysAgo : -model.HistoryDays);
    private int cases;
    private int stays;

    public RiskModel Model => model;

    public Hospital Hospital => hospital;

    /// <summary>The patients since the last call, at the hospital's usual rate.</summary>
    public IEnumerable<Patient> Until(DateTimeOffset end)
    {
        var perDay = hospital.CasesPerDay / (model.IsHourly ? HorizonsPerStay : 1);
        for (; next < end; next = next.AddDays(Exponential.Sample(random, perDay)))
        {
            yield return PatientAt(next);
        }
    }

    /// <param name="time">Of the score, or of the end of an hourly model's stay.</param>
    public Patient PatientAt(DateTimeOffset time)
    {
        var age = random.NextDouble() switch
        {
            < 0.45 => 0,
            < 0.78 => 1,
            _ => 2,
        };
        var scored = Normal.Sample(random, model.Center, model.Spread) + (0.3 * (age - 1));
        var values = new Dictionary<string, CaseValue>
        {
            [RiskModel.AgeGroup] = RiskModel.AgeGroups[age],
            [RiskModel.Sex] = random.NextDouble() < 0.01 ? null : RiskModel.Sexes[random.Next(2)],
        };
        return model.IsHourly
            ? Stay(time, scored, age, values)
            : new([Score(time, scored, values) with { Outcome = HasEvent(time, scored, age) ? 1 : 0 }]);
    }

    /// <summary>Each horizon's first score is the one that counts, and it alone decides whether the event comes in that horizon.</summary>
    private Patient Stay(DateTimeOffset end, double scored, int age, Dictionary<string, CaseValue> values)
    {
        var horizons = Math.Min(Geometric.Sample(random, 1 / HorizonsPerStay), MostHorizons);
        var (episode, admission) = (Name(++stays), end.AddHours(-horizons * RiskModel.HorizonHours));
        List<ImportCase> scores = [];
        DateTimeOffset? onset = null;
        for (var hour = 0; hour < horizons * RiskModel.HorizonHours && !(onset < admission.AddHours(hour - 2)); hour++)
        {
            var time = admission.AddHours(hour);
            scores.Add(Score(time, scored, values) with { Episode = episode });
            if (hour % RiskModel.HorizonHours == 0 && onset is null && HasEvent(time, scored, age))
            {
                onset = time.AddMinutes(1 + random.Next((60 * RiskModel.HorizonHours) - 1));
            }

            // A patient who is falling ill looks worse by the hour.
            scored += Normal.Sample(random, onset is null ? 0 : 0.3, 0.2);
        }

        var reported = new EventRequest
        {
            Site = hospital.Name,
            Episode = episode,
            Time = onset,
        };
        return new(scores, onset is null ? null : reported);
    }

    private static string Name(int number) => number.ToString(CultureInfo.InvariantCulture);

    private ImportCase Score(DateTimeOffset time, double scored, Dictionary<string, CaseValue> values)
    {
        // The new assay reads low: the scores fall, and the patients are as ill as before.
        var misread = hospital.Trait is Trait.LabChange && model.IsHourly && DaysAgo(time) < LabChangeDaysAgo ? -1.6 : 0;
        return new ImportCase
        {
            Site = hospital.Name,
            Id = Name(++cases),
            Time = time,
            Score = Math.Round(SpecialFunctions.Logistic(Math.Clamp(scored + misread, -9, 9)), 5),
            Values = values,
        };
    }

    private double DaysAgo(DateTimeOffset time) => Math.Max((start - time).TotalDays, 0);

    private bool HasEvent(DateTimeOffset time, double scored, int age) =>
        random.NextDouble() < SpecialFunctions.Logistic(Truth(scored, age, DaysAgo(time)));

    private double Truth(double scored, int age, double daysAgo) =>
        scored
        + hospital.Level
        + (model == RiskModel.Mortality && daysAgo < OutbreakDaysAgo ? 0.7 : 0)
        + hospital.Trait switch
        {
            Trait.Miscalibrated => -0.75 - (0.2 * (scored - model.Center)),
            Trait.Creeping when !model.IsHourly => 0.95 * (1 - (daysAgo / HistoryDays)),
            Trait.IllServedGroup when !model.IsHourly => age == 2 ? 0.95 : -0.3,
            _ => 0,
        };
}
