namespace RevisionGrid.Revision;

/// <summary>
/// The events, or the non-events, of one bin 1/256 of a logit wide. Keeping them apart, each with the sum of its logits, means that a case
/// alone in its bin loses nothing. Logits are whole ticks of 2^-20, so merging and undoing are exact in any order. Stored summaries depend
/// on both sizes.
/// </summary>
/// <param name="Key">Twice the bin, plus one for events.</param>
/// <param name="Offsets">The sum of the cases' distances from the middle of the bin, in ticks.</param>
internal readonly record struct RiskCell(int Key, long Count, long Offsets)
{
    public const double Tick = 1.0 / (1 << 20);

    private const int BinShift = 12;

    public int Outcome => Key & 1;

    public double MeanLogit => (Middle(Key) + ((double)Offsets / Count)) * Tick;

    public static RiskCell Of(double risk, bool outcome, long count)
    {
        var ticks = (int)Math.Round(LogOdds.Of(RiskSums.Clamp(risk)) / Tick);
        var key = ((ticks >> BinShift) << 1) | (outcome ? 1 : 0);
        return new(key, count, count * (ticks - Middle(key)));
    }

    private static int Middle(int key) => ((key >> 1) << BinShift) + (1 << (BinShift - 1));
}
