using System.Runtime.InteropServices;

namespace RevisionGrid.Revision;

/// <summary>
/// Applies a replay's events to the sites in parallel, one block while the stream fills the next. A site always falls in the same lane,
/// so its events keep their order and the result does not depend on the threads.
/// </summary>
/// <param name="order">The table's row at each of the stream's rows.</param>
internal sealed class ReplayLanes(int[] order) : IReplayListener
{
    private const int Lanes = 16;

    // In numbers held: an event counts for about four, and an adoption for its length as well.
    private const int BlockSize = 1 << 18;

    private readonly List<ReplaySite> sites = [];
    private List<Event>[] filling = NewBlock();
    private List<Event>[] applying = NewBlock();
    private Task running = Task.CompletedTask;
    private int filled;

    /// <summary>The stream's number for a site: its order of first appearance in time.</summary>
    public int Number(ReplaySite site)
    {
        if (site.Number is null)
        {
            site.Number = sites.Count;
            sites.Add(site);
        }

        return site.Number.Value;
    }

    public void Adopted(int site, double[] others) => Add(site, new Event(sites[site], others, 0, false));

    public void Predicted(int site, long row) => Add(site, new Event(sites[site], null, order[row], false));

    public void Learned(int site, long row) => Add(site, new Event(sites[site], null, order[row], true));

    /// <summary>Returns when every event has been applied.</summary>
    public void Drain()
    {
        running.GetAwaiter().GetResult();
        Apply(filling);
    }

    private static List<Event>[] NewBlock() => [.. Enumerable.Range(0, Lanes).Select(_ => new List<Event>())];

    private static void Apply(List<Event>[] block) => Parallel.ForEach(block.Where(lane => lane.Count > 0).ToArray(), lane =>
        {
            foreach (var (site, others, row, learn) in CollectionsMarshal.AsSpan(lane))
            {
                if (others is not null)
                {
                    site.Learner.Adopt(others);
                }
                else if (learn)
                {
                    site.Learn(row);
                }
                else
                {
                    site.Predict(row);
                }
            }

            lane.Clear();
        });

    private void Add(int site, Event next)
    {
        filling[site % Lanes].Add(next);
        filled += 4 + (next.Others?.Length ?? 0);
        if (filled >= BlockSize)
        {
            running.GetAwaiter().GetResult();
            (applying, filling, filled) = (filling, applying, 0);
            running = Task.Run(() => Apply(applying));
        }
    }

    private readonly record struct Event(ReplaySite Site, double[]? Others, int Row, bool Learn);
}
