using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace RevisionGrid.Silo.Demo;

/// <summary>The simulated patients whom one model scores at one hospital. Each run has the same ones, counted back from its start.</summary>
internal sealed class Ward(RiskModel model, Hospital hospital, DateTimeOffset start)
{
    public const int HistoryDays = 730;
    public const int LabChangeDaysAgo = 110;

    private const int JoinedDaysAgo = 18;

    private readonly Random random = new((100 * model.Seed) + Array.IndexOf(Hospital.All, hospital));
    private DateTimeOffset next = start.AddDays(hospital.Trait is Trait.NewlyJoined ? -JoinedDaysAgo : -HistoryDays);
    private int admitted;

    public RiskModel Model => model;

    public Hospital Hospital => hospital;

    /// <summary>The patients since the last call, at the hospital's usual rate.</summary>
    public IEnumerable<ImportCase> Until(DateTimeOffset end)
    {
        for (; next < end; next = next.AddDays(Exponential.Sample(random, hospital.CasesPerDay)))
        {
            yield return Admit(next);
        }
    }

    public ImportCase Admit(DateTimeOffset time)
    {
        var age = random.NextDouble() switch
        {
            < 0.45 => 0,
            < 0.78 => 1,
            _ => 2,
        };
        var scored = Normal.Sample(random, model.Center, model.Spread) + (0.3 * (age - 1));
        var daysAgo = Math.Max((start - time).TotalDays, 0);

        // The new assay reads low: the scores fall, and the patients are as ill as before.
        var misread = hospital.Trait is Trait.LabChange && model == RiskModel.Sepsis && daysAgo < LabChangeDaysAgo ? -1.4 : 0;
        return new ImportCase
        {
            Site = hospital.Name,
            Id = (++admitted).ToString(CultureInfo.InvariantCulture),
            Time = time,
            Score = Math.Round(SpecialFunctions.Logistic(Math.Clamp(scored + misread, -9, 9)), 5),
            Values = new Dictionary<string, CaseValue>
            {
                [RiskModel.AgeGroup] = RiskModel.AgeGroups[age],
                [RiskModel.Sex] = random.NextDouble() < 0.01 ? null : RiskModel.Sexes[random.Next(2)],
            },
            Outcome = random.NextDouble() < SpecialFunctions.Logistic(Truth(scored, age, daysAgo)) ? 1 : 0,
        };
    }

    private double Truth(double scored, int age, double daysAgo) =>
        scored
        + hospital.Level
        + hospital.Trait switch
        {
            Trait.Miscalibrated => -0.75 - (0.2 * (scored - model.Center)),
            Trait.Creeping when model != RiskModel.Sepsis => 0.95 * (1 - (daysAgo / HistoryDays)),
            Trait.IllServedGroup when model != RiskModel.Sepsis => age == 2 ? 0.95 : -0.3,
            _ => 0,
        };
}
