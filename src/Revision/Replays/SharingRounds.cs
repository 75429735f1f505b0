namespace RevisionGrid.Revision;

/// <summary>
/// The rounds of a replay. They keep their own copy of as much of each site as its share depends on. That is all that ties the sites
/// together, which leaves their full learners free to run in parallel, or in grains.
/// </summary>
internal sealed class SharingRounds(RevisionModel model)
{
    private const int FewestRowsBetween = 200;

    private readonly List<Member> members = [];
    private double[] pooled = [];
    private long round;
    private long nextRoundRow;

    public int Sites => members.Count;

    public void AddSite() => members.Add(new Member(model.Shares ? model.Method.StartSharer() : null));

    public void RunIfDue(long row)
    {
        if (!model.Adopts || row < nextRoundRow)
        {
            return;
        }

        members.ForEach(RenewShare);
        round++;
        nextRoundRow = row + Math.Max(FewestRowsBetween, Sites);
        if (model.Shares)
        {
            pooled = model.Method.Pool(members.Select(member => member.Share));
        }
    }

    /// <summary>What the site adopts from the latest round; null if it already has.</summary>
    public double[]? AdoptIfBehind(int site)
    {
        var member = members[site];
        if (member.AdoptedRound == round)
        {
            return null;
        }

        member.AdoptedRound = round;
        if (member.Sharer is not { } sharer)
        {
            return [];
        }

        var others = model.Method.Others(pooled, member.Share);
        sharer.Adopt(others);
        return others;
    }

    /// <param name="z">Padded.</param>
    public void Learn(int site, ReadOnlySpan<double> z, bool outcome, DateTime? time)
    {
        members[site].Sharer!.Learn(z, outcome, time);
        members[site].LearnedSinceSharing = true;
    }

    private void RenewShare(Member member)
    {
        if (member.Sharer is not { } sharer || !(member.LearnedSinceSharing || model.Method.AdoptionChangesShare))
        {
            return;
        }

        // Every site adopts in every round. An idle site's own learner can skip to the latest, but what it shares cannot.
        if (member.AdoptedRound != round)
        {
            sharer.Adopt(model.Method.Others(pooled, member.Share));
        }

        (member.Share, member.LearnedSinceSharing) = (sharer.Share(), false);
    }

    /// <param name="sharer">Null unless the model shares.</param>
    private sealed class Member(ISharer? sharer)
    {
        public ISharer? Sharer => sharer;

        /// <summary>As it went into the latest pool.</summary>
        public double[] Share { get; set; } = [];

        public long AdoptedRound { get; set; }

        public bool LearnedSinceSharing { get; set; }
    }
}
