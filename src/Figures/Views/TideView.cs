using RevisionGrid.Revision;

namespace RevisionGrid.Figures;

/// <summary>How likely events have been across the network, beside what each site's own revision expects.</summary>
/// <param name="Move">In a sentence. Null unless the network has clearly moved.</param>
public sealed record TideView(IReadOnlyList<(DateTime Week, Estimate Ratio)> Weeks, string? Move)
{
    internal static TideView Of(Tide tide) =>
        new(
            [
                .. tide.Weeks.Select(week =>
                    (
                        week.Start,
                        new Estimate
                        {
                            Value = tide.RatioOf(week.Shift),
                            Lower = tide.RatioOf(week.Shift - (Metrics.Z * week.Sd)),
                            Upper = tide.RatioOf(week.Shift + (Metrics.Z * week.Sd)),
                        }
                    )
                ),
            ],
            tide.Move?.Sentence
        );
}
