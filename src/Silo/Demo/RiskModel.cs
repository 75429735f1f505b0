namespace RevisionGrid.Silo.Demo;

/// <summary>An invented risk model, and the patients it scores.</summary>
/// <param name="Center">With <paramref name="Spread"/>, the normal distribution of its patients' log-odds.</param>
internal sealed record RiskModel(string Name, int Seed, double Center, double Spread, ModelSpec Spec, int HistoryDays = Ward.HistoryDays)
{
    public const string AgeGroup = "age group";
    public const string Sex = "sex";
    public const int HorizonHours = 4;

    public static readonly string[] AgeGroups = ["under 65", "65 to 79", "80 and over"];
    public static readonly string[] Sexes = ["female", "male"];

    // It scores each stay every hour and is told only of events. Its history is shorter, so that the demo starts soon.
    public static readonly RiskModel Sepsis = new("Sepsis", 11, -2.1, 1, Hourly(SpecOf(0.25, VariableUse.Monitor, [0.1, 0.25])), 300);
    public static readonly RiskModel Readmission = new("30-day readmission", 12, -1.7, 0.95, SpecOf(30, VariableUse.Monitor, [0.2, 0.35]));
    public static readonly RiskModel Mortality = new("14-day mortality", 13, -2.7, 1.45, SpecOf(14, VariableUse.Recalibrate, [0.1, 0.3]));

    public static readonly RiskModel[] All = [Sepsis, Readmission, Mortality];

    public bool IsHourly => Spec.Episodes is not null;

    private static ModelSpec Hourly(ModelSpec spec) =>
        spec with
        {
            Episodes = new() { HorizonHours = HorizonHours },
            AssumeNoEvent = true,
        };

    private static ModelSpec SpecOf(double windowDays, VariableUse age, double[] thresholds) =>
        new()
        {
            Method = RevisionMethod.Hierarchical,
            OutcomeWindowDays = windowDays,
            Thresholds = thresholds,
            Variables =
            [
                new()
                {
                    Name = AgeGroup,
                    Levels = AgeGroups,
                    Use = age,
                },
                new()
                {
                    Name = Sex,
                    Levels = Sexes,
                    Use = VariableUse.Monitor,
                },
            ],
        };
}
