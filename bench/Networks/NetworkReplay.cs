using RevisionGrid.Revision;

namespace RevisionGrid.Bench.Networks;

/// <summary>One of the product's methods on a network, in the order of events of a replay.</summary>
internal sealed class NetworkReplay : IReplayListener
{
    private readonly RevisionModel model;
    private readonly NetworkCase[] cases;
    private readonly Dictionary<int, SiteLearner> learners = [];
    private readonly double[] z;

    public NetworkReplay(RevisionMethod method, NetworkCase[] cases)
    {
        (model, this.cases, Risks) = (
            new(new() { Method = method, OutcomeWindowDays = Network.WindowDays }),
            cases,
            new RevisedRisk[cases.Length]
        );
        z = new double[model.Dimension];
        var (stream, numbers, features, nextLook) = (
            new ReplayStream(model, this),
            new Dictionary<int, int>(),
            new double[model.Dimension],
            Network.Start
        );
        foreach (var next in cases)
        {
            numbers.TryAdd(next.Site, numbers.Count);
            model.Features(LogOdds.Sigmoid(next.Logit), [], features);
            stream.Add(numbers[next.Site], next.Time, features, next.Outcome, treated: false);
            if (next.Time >= nextLook)
            {
                LookForMove(next.Time);
                nextLook = next.Time.AddDays(3);
            }
        }
    }

    public RevisedRisk[] Risks { get; }

    /// <summary>When an alert for the whole network would have been raised.</summary>
    public List<(DateTime Time, bool IsRise)> Alerts { get; } = [];

    public void Adopted(int site, double[] others) => Of(site).Adopt(others);

    public void Predicted(int site, long row) => Risks[row] = Of(site).Predict(Features(row));

    public void Learned(int site, long row) => Of(site).Learn(Features(row), cases[row].Outcome, cases[row].Time);

    private void LookForMove(DateTime now)
    {
        if (
            model.Method.TideOf(model.Method.Pool(learners.Values.Select(learner => learner.Share()))).Move is { } move
            && !Alerts.Exists(alert => alert.IsRise == move.Ratio > 1 && alert.Time > move.Since)
        )
        {
            Alerts.Add((now, move.Ratio > 1));
        }
    }

    private SiteLearner Of(int site) => learners.GetValueOrDefault(site) ?? (learners[site] = new(model));

    private double[] Features(long row)
    {
        model.Features(LogOdds.Sigmoid(cases[row].Logit), [], z);
        return z;
    }
}
