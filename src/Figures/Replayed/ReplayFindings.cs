using System.Text.Json.Serialization;
using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>What a replay found. This is the shape of <c>replay --json</c>.</summary>
internal sealed record ReplayFindings
{
    private const int RowsPerFreeing = 400_000;

    public int Rows { get; init; }

    public int Sites { get; init; }

    public long Learned { get; init; }

    public int Skipped { get; init; }

    /// <summary>Cases that <c>assumeNoEvent</c> leaves unmeasured, because their window is open at the last case's time.</summary>
    public int StillOpen { get; init; }

    /// <summary>The verdict in sentences. The command supplies it, with what reading the file skipped and warned of.</summary>
    public string Verdict { get; init; } = "";

    /// <summary>If the rows are ordered by outcome, there is no verdict.</summary>
    public OutcomeOrder Order { get; init; }

    /// <summary>Of the original score.</summary>
    public DiscriminationVerdict Discrimination => RankingRule.Judge(Original.Cases, Original.Events, Original.Auc);

    public required Benefit Benefit { get; init; }

    /// <summary>Over every row with an outcome to measure.</summary>
    public required MetricSet Original { get; init; }

    public required MetricSet Revised { get; init; }

    /// <summary>Summed over the sites. Null if no row has an outcome.</summary>
    public RegretFigures? Regret { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Comparison? Comparison { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EpisodeFindings? Episodes { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AllScores? AllScores { get; init; }

    /// <summary>The rows of the table of events, if one was given. The command supplies it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? EventsRead { get; init; }

    /// <summary>Those of them that match no case.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? EventsUnmatched { get; init; }

    /// <summary>By name.</summary>
    public required IReadOnlyList<SiteFindings> BySite { get; init; }

    public required IReadOnlyList<AlarmFinding> Alarms { get; init; }

    public IReadOnlyList<GuardAction> Guards { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <param name="progress">Told, from any thread, a share of the rows that stands for the work done.</param>
    public static ReplayFindings Of(ReplayResult replay, IProgress<int>? progress = null)
    {
        var (model, cases, done) = (replay.Model, replay.Cases, 0);
        var isOneSite = cases.SiteNames.Count == 1;

        // The overall figures take about a third of the time, and are worked out beside the sites'.
        var overall = Task.Run(() =>
        {
            var all = new Measured(model, cases.Count, index =>
                (replay.Outcomes[replay.Order[index]], cases.Score(replay.Order[index]), replay.Revised[replay.Order[index]])
            );
            var figures = all.OriginalFigures();
            FreeMemory(cases);
            return (all, figures, all.Figures(all.Revised));
        });
        var sites = new SiteRows(replay).Each(
            (site, rows) =>
            {
                var own = new Measured(model, rows.Length, index => (rows[index].Outcome, rows[index].Score, rows[index].Revised));
                var (regret, guards) = (Revision.Regret.AtSite(replay, rows), ReplayGuards.AtSite(replay, site, rows));
                var findings = new SiteFindings(
                    cases.SiteNames[site],
                    rows.Length,
                    replay.Learners[site].Learned,
                    rows.Average(row => Math.Abs(row.Revised - model.Original(row.Score))),
                    isOneSite ? overall.Result.Item2 : own.OriginalFigures(),
                    isOneSite ? overall.Result.Item3 : own.Figures(own.Revised),
                    regret
                );
                var total = Interlocked.Add(ref done, rows.Length);
                progress?.Report(total);
                if (total / RowsPerFreeing > (total - rows.Length) / RowsPerFreeing)
                {
                    FreeMemory(cases);
                }

                return (Findings: findings, Original: own.Counts(own.Original), Revised: own.Counts(own.Revised), Guards: guards);
            }
        );
        var (all, original, revised) = overall.GetAwaiter().GetResult();
        var (regret, guards) = (
            sites.Select(site => site.Findings.Regret).ToList(),
            ReplayGuards.InOrder(sites.Select(site => site.Guards))
        );
        FreeMemory(cases);
        Array.Sort(sites, (a, b) => StringComparer.OrdinalIgnoreCase.Compare(a.Findings.Site, b.Findings.Site));
        var (order, days) = (OrderRule.Judge(cases, replay.Order, replay.Outcomes), ReplayDays.Of(replay));
        int[] measuredDays = [.. replay.Order.Where(row => replay.Outcomes[row].HasValue).Select(row => days[row])];
        return new ReplayFindings
        {
            Rows = cases.Count,
            Sites = sites.Length,
            Learned = replay.Learned,
            StillOpen = replay.Order.Count(replay.Labels.IsStillOpen),
            Order = order,
            Benefit =
                order is OutcomeOrder.Unrelated
                    ? BenefitRule.Judge(all.Original, all.Revised, all.Outcomes, measuredDays)
                    : new() { Effect = Effect.Withheld },
            Original = original.WithPooled(sites.Select(site => site.Original)),
            Revised = revised.WithPooled(sites.Select(site => site.Revised)),
            Regret = all.Outcomes.Length > 0 ? RegretFigures.Sum(regret) : null,
            Episodes = EpisodeFindings.Of(replay),
            AllScores = AllScores.Of(replay),
            BySite = [.. sites.Select(site => site.Findings)],
            Guards = guards,
            Alarms =
            [
                .. replay.Alarms.Select(alarm => new AlarmFinding(
                    alarm.Site,
                    alarm.Kind,
                    alarm.Time,
                    alarm.Case,
                    alarm.Since,
                    alarm.SinceTime
                )),
            ],
        };
    }

    /// <summary>Each step on a large table leaves arrays as large as its columns, which the collector is in no hurry to free.</summary>
    public static void FreeMemory(CaseTable cases)
    {
        if (cases.Count > 2_000_000)
        {
            GC.Collect();
        }
    }

    /// <summary>Those of some rows that have an outcome to measure.</summary>
    private sealed class Measured
    {
        private readonly IReadOnlyList<double> thresholds;
        private readonly IEnumerable<double> scores;

        public Measured(RevisionModel model, int rows, Func<int, (bool? Outcome, double Score, double Revised)> read)
        {
            var measured = Enumerable.Range(0, rows).Select(read).Where(row => row.Outcome.HasValue);
            var (count, next) = (measured.Count(), 0);
            (Original, Revised, Outcomes, thresholds) = (new double[count], new double[count], new bool[count], model.Spec.Thresholds);
            scores = measured.Select(row => row.Score);
            foreach (var row in measured)
            {
                (Original[next], Revised[next], Outcomes[next]) = (model.Original(row.Score), row.Revised, row.Outcome == true);
                next++;
            }
        }

        public double[] Original { get; }

        public double[] Revised { get; }

        public bool[] Outcomes { get; }

        public MetricSet Figures(double[] risks) => Metrics.Of(risks, Outcomes, thresholds);

        public MetricSet OriginalFigures() => Figures(Original).WithAucOf(Original, scores, Outcomes);

        public SiteCounts Counts(double[] risks) => new(Outcomes.Length, Outcomes.AsSpan().Count(true), risks.Sum(RiskSums.Clamp));
    }
}

/// <param name="MeanChange">The mean distance between a case's revised and original risk.</param>
internal sealed record SiteFindings(
    string Site,
    int Rows,
    long Learned,
    double MeanChange,
    MetricSet Original,
    MetricSet Revised,
    RegretFigures? Regret
);

/// <param name="Case">Which of the site's learned outcomes made it ring, from 1.</param>
/// <param name="Since">The likely start of the change, counted the same way.</param>
internal sealed record AlarmFinding(string Site, AlertKind Kind, DateTime? Time, long Case, long Since, DateTime? SinceTime);
