namespace RevisionGrid.Revision;

/// <summary>How well risks rank events above non-events. Both must be present.</summary>
internal static class Discrimination
{
    /// <summary>Ties count a half. The interval is DeLong's, and is left out where it would have no width.</summary>
    public static Estimate Auc(RiskPoints points)
    {
        double events = points.TotalEvents,
            others = points.TotalCases - events,
            wins = 0,
            othersBelow = 0;
        for (var i = 0; i < points.Count; i++)
        {
            var here = points.Cases[i] - points.Events[i];
            wins += points.Events[i] * (othersBelow + (here / 2));
            othersBelow += here;
        }

        var auc = wins / (events * others);
        double eventSpread = 0,
            otherSpread = 0,
            eventsAbove = events;
        othersBelow = 0;
        for (var i = 0; i < points.Count; i++)
        {
            var here = points.Cases[i] - points.Events[i];
            eventsAbove -= points.Events[i];
            var eventGap = ((othersBelow + (here / 2)) / others) - auc;
            var otherGap = ((eventsAbove + (points.Events[i] / 2)) / events) - auc;
            eventSpread += points.Events[i] * eventGap * eventGap;
            otherSpread += here * otherGap * otherGap;
            othersBelow += here;
        }

        if (events < 2 || others < 2 || eventSpread + otherSpread == 0)
        {
            return new() { Value = auc };
        }

        var margin = Metrics.Z * Math.Sqrt((eventSpread / (events * (events - 1))) + (otherSpread / (others * (others - 1))));
        return new()
        {
            Value = auc,
            Lower = Math.Max(0, auc - margin),
            Upper = Math.Min(1, auc + margin),
        };
    }

    /// <summary>The ROC curve from (0, 0) to (1, 1), with a corner at least every <paramref name="step"/> along it.</summary>
    public static List<(double FalseRate, double Sensitivity)> Roc(RiskPoints points, double step)
    {
        List<(double X, double Y)> corners = [(0, 0)];
        double events = 0,
            others = 0;
        for (var i = points.Count - 1; i >= 0; i--)
        {
            events += points.Events[i];
            others += points.Cases[i] - points.Events[i];
            var (x, y) = (others / (points.TotalCases - points.TotalEvents), events / points.TotalEvents);
            if (i == 0 || x + y - corners[^1].X - corners[^1].Y >= step)
            {
                corners.Add((x, y));
            }
        }

        return corners;
    }
}
