namespace RevisionGrid.Revision;

/// <summary>Between log-odds and risks, without overflow at either end.</summary>
internal static class LogOdds
{
    /// <summary>No risk comes closer to 0 or 1, so a log loss is always finite.</summary>
    public const double RiskFloor = 1e-9;

    public static double Of(double risk) => Math.Log(risk / (1 - risk));

    public static double Sigmoid(double x) => 1 / (1 + Math.Exp(-x));

    public static double LogSigmoid(double x) => Math.Min(x, 0) - Math.Log(1 + Math.Exp(-Math.Abs(x)));

    public static double ClampRisk(double risk) => Math.Clamp(risk, RiskFloor, 1 - RiskFloor);

    public static double Loss(double risk, bool outcome) => -Math.Log(outcome ? ClampRisk(risk) : 1 - ClampRisk(risk));
}
