namespace RevisionGrid.Revision;

/// <summary>A case whose outcome is known, with the revised risk that it was given beforehand.</summary>
internal readonly record struct RegretCase(DateTime? Time, double[] Features, bool Outcome, double Revised);

/// <summary>Realised regret, with the bounds that apply to the model's method. <see cref="RegretWords"/> says what they mean.</summary>
internal static class Regret
{
    /// <summary>The Type I bound for a site's first so many cases; null if the method's bound needs the cases themselves.</summary>
    public static double? BoundFromCount(RevisionModel model, long cases) =>
        MethodDescription.Of(model.Spec.Method).BoundNeedsBaseline ? null : model.Method.TypeIBound(cases, squaredRadius: double.NaN);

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
    public static IReadOnlyList<RegretFigures?> BySite(ReplayResult replay) => new SiteRows(replay).Each((_, rows) => AtSite(replay, rows));

    public static RegretFigures? AtSite(ReplayResult replay, ReplayedRow[] all)
    {
        var (model, cases, own) = (replay.Model, replay.Cases, Array.FindAll(all, row => row.Outcome.HasValue));
        var rows = new LabelledRows(model.Dimension, own.Length, (index, z) =>
        {
            model.Features(own[index].Score, cases.Inputs(own[index].Row), z);
            return own[index].Outcome == true;
        });
        return Of(
            model,
            rows.CopiedIfSmall(),
            index => cases.HasTimes ? new DateTime(own[index].Ticks) : null,
            own.Sum(row => LogOdds.Loss(row.Revised, row.Outcome == true))
        );
    }

    private static RegretFigures? Of(RevisionModel model, LabelledRows rows, Func<int, DateTime?> timeOf, double revisedLoss)
    {
        if (rows.Count == 0)
        {
            return null;
        }

        var hindsight = new Hindsight(model, rows, timeOf);
        var lockedLoss = rows.MeanLoss(model.Prior.MeanVector()) * rows.Count;
        var bounds = model.Method.Bounds(hindsight);
        return new RegretFigures
        {
            Cases = rows.Count,
            Sites = 1,
            Segments = hindsight.Segments.Count,
            TypeI = revisedLoss - lockedLoss,
            TypeII = revisedLoss - hindsight.Loss,
            TypeIBound = bounds.TypeI,
            TypeIIBound = bounds.TypeII,
        };
    }
}
