using static System.FormattableString;

namespace RevisionGrid.Revision;

/// <summary>How often the two calibration alarms ring where the risks are right.</summary>
internal static class FalseAlarms
{
    // As simulated in docs/evidence.md, for event rates up to 10%. Commoner events, and sites that have just begun, ring less.
    private const double EventsPerAlarm = 3400;

    public static string Sentence(long events)
    {
        var expected = events / EventsPerAlarm;
        var count = expected < 0.1 ? "fewer than 0.1" : Invariant($"about {expected:#,0.#}");
        return $"With right risks and this many events, chance alone would give {count} of the alarms for risks too low or too high.";
    }
}
