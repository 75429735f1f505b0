using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>
/// Figures over every score before an event, counted or not, taking the outcomes as complete even where a window is open at the end.
/// A stay's scores share its event, so there are no intervals.
/// </summary>
internal sealed record AllScores(int Scores, PlainFigures Original, PlainFigures Revised)
{
    /// <summary>Null without episodes or events, or if no row has an outcome.</summary>
    public static AllScores? Of(ReplayResult replay)
    {
        if (!replay.Model.HasEpisodes && replay.Cases.Events.Count == 0)
        {
            return null;
        }

        var labels = replay.Labels;
        var rows = Array.FindAll(replay.Order, row => labels[row].Uncounted != Uncounted.AfterEvent && labels.OutcomeSoFar(row).HasValue);
        var outcomes = Array.ConvertAll(rows, row => labels.OutcomeSoFar(row) == true);
        PlainFigures Figures(Converter<int, double> risk)
        {
            var figures = Metrics.Of(Array.ConvertAll(rows, risk), outcomes);
            return new(figures.LogLoss, figures.OeRatio?.Value, figures.Auc?.Value);
        }

        return rows.Length == 0
            ? null
            : new(rows.Length, Figures(row => replay.Model.Original(replay.Cases.Score(row))), Figures(row => replay.Revised[row]));
    }
}

internal sealed record PlainFigures(double? LogLoss, double? OeRatio, double? Auc);
