using MathNet.Numerics.LinearAlgebra;

namespace RevisionGrid.Revision;

/// <summary>A case whose outcome is known, with the revised risk that it was given beforehand.</summary>
internal readonly record struct RegretCase(DateTime? Time, double[] Features, bool Outcome, double Revised);

/// <summary>Realised regret, with the bounds that apply to the model's method. <see cref="RegretWords"/> says what they mean.</summary>
internal static class Regret
{
    private const int EqualSegments = 4;
    private const int MostQuarters = 200;

    // A short segment often separates perfectly, and then has no finite best fit. So hindsight fits get a prior too, ten times as wide as the default.
    private const double HindsightWidening = 100;
    private const double FitTolerance = 1e-6;

    /// <summary>The guarantee of <c>auto</c>: the weight that stays with the locked expert throughout is at least 0.1 / cases.</summary>
    public static double AutoBound(long cases) => Math.Log(10.0 * cases);

    /// <summary>One site's regret; null with no cases.</summary>
    /// <param name="cases">In the order learned.</param>
    /// <param name="fromTheStart">Whether they begin with the site's first outcome. If not, no bound applies.</param>
    public static RegretFigures? Of(RevisionModel model, IReadOnlyList<RegretCase> cases, bool fromTheStart = true)
    {
        var rows = new LabelledRows(model.Dimension, cases.Count, (row, z) =>
        {
            cases[row].Features.CopyTo(z);
            return cases[row].Outcome;
        });
        var figures = Of(model, rows, row => cases[row].Time, cases.Sum(c => LogOdds.Loss(c.Revised, c.Outcome)));
        return fromTheStart || figures is null ? figures : figures with { TypeIBound = null, TypeIIBound = null };
    }

    /// <summary>Each site's regret over its measured rows, in the order of the table's site names; null for a site with none.</summary>
    public static IReadOnlyList<RegretFigures?> BySite(ReplayResult replay)
    {
        var (model, cases) = (replay.Model, replay.Cases);
        var measured = cases.SiteNames.Select(_ => new List<int>()).ToArray();
        foreach (var row in replay.Order.Where(row => replay.Outcomes[row].HasValue))
        {
            measured[cases.Site(row)].Add(row);
        }

        var figures = new RegretFigures?[measured.Length];
        Parallel.For(0, measured.Length, site =>
        {
            var own = measured[site];
            var rows = new LabelledRows(model.Dimension, own.Count, (index, z) =>
            {
                model.Features(cases.Score(own[index]), cases.Inputs(own[index]), z);
                return replay.Outcomes[own[index]] == true;
            });
            figures[site] = Of(
                model,
                rows.CopiedIfSmall(),
                index => cases.Time(own[index]),
                own.Sum(row => LogOdds.Loss(replay.Revised[row], replay.Outcomes[row] == true))
            );
        });
        return figures;
    }

    private static RegretFigures? Of(RevisionModel model, LabelledRows rows, Func<int, DateTime?> timeOf, double revisedLoss)
    {
        if (rows.Count == 0)
        {
            return null;
        }

        var batchSize = model.Spec.BatchSize;
        var starts = SegmentStarts(rows.Count, batchSize, timeOf);
        var segments = starts.Select((start, j) => rows.Slice(start, (j + 1 < starts.Count ? starts[j + 1] : rows.Count) - start)).ToList();
        var locked = model.Prior.MeanVector();
        var precision = Matrix<double>.Build.DenseOfDiagonalArray([
            .. SpecFeatures.Of(model.Spec).Select(f => 1 / (HindsightWidening * f.PriorSd * f.PriorSd)),
        ]);
        LogPosterior Fit(LabelledRows part) => LogPosterior.Mode(part, locked, precision, FitTolerance);

        var fits = segments.ConvertAll(Fit);
        var figures = new RegretFigures
        {
            Cases = rows.Count,
            Sites = 1,
            Segments = segments.Count,
            TypeI = revisedLoss - (rows.MeanLoss(locked) * rows.Count),
            TypeII = revisedLoss + fits.Sum(fit => fit.LogLikelihood),
        };
        if (model.Spec.Method == RevisionMethod.Auto)
        {
            return figures with { TypeIBound = AutoBound(rows.Count) };
        }

        var wholeSteps = (((rows.Count - 1L) / batchSize) + 1) * batchSize;
        var overall = RegretBounds.For(model.Spec, locked, model.Prior.Covariance.ToMatrix(), rows.SquaredRadius(), wholeSteps);
        var segmented = overall with { SquaredRadius = segments.Max(segment => segment.SquaredRadius()) };
        var best = starts.Zip(fits, (start, fit) => new Segment((start / batchSize) + 1, fit.At)).ToList();
        var typeII = overall.Jumps ? segmented.TypeIIMarblr(best) : segmented.TypeIIBlr(best, Fit(rows).At);
        return figures with { TypeIBound = overall.TypeI(), TypeIIBound = double.IsFinite(typeII) ? typeII : null };
    }

    // A segment starts with a step, never inside one. Live cases are learned only roughly in order of time, so a quarter once left is not entered again.
    private static List<int> SegmentStarts(int count, int batchSize, Func<int, DateTime?> timeOf)
    {
        var starts = new List<int>();
        for (int row = 0, latest = -1; row < count && timeOf(row) is { } time; row += batchSize)
        {
            var quarter = (time.Year * 4) + ((time.Month - 1) / 3);
            if (quarter > latest)
            {
                starts.Add(row);
                latest = quarter;
            }
        }

        return starts.Count is > 0 and <= MostQuarters
            ? starts
            :
            [
                .. Enumerable
                    .Range(0, EqualSegments)
                    .Select(j => (int)((long)count * j / EqualSegments) / batchSize * batchSize)
                    .Distinct(),
            ];
    }
}
