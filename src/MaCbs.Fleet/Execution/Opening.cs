namespace MaCbs.Fleet.Execution;

/// <summary>Decides when doors that are reported open are so because they were asked to be, and will stay so.</summary>
/// <remarks>Doors that were open before the request may be about to obey an earlier one, so they must first stay open.</remarks>
/// <param name="doorSeconds">Those that they take to close.</param>
internal sealed class Opening(double doorSeconds)
{
    /// <summary>Doors and lifts report about once a second.</summary>
    public const double SecondsToSilence = 5;

    private const double SecondsToObey = 1;

    private double askedAt;
    private double seenAt = double.NegativeInfinity;
    private bool wasSeenShut;
    private bool isOpen;

    /// <param name="areShut">Whether the last report says that they are not yet as they are now asked to be.</param>
    /// <param name="now">The coordinator's seconds.</param>
    public void Ask(bool areShut, double now)
    {
        askedAt = now;
        wasSeenShut = areShut;
        isOpen = false;
    }

    public void See(bool areOpen, double now)
    {
        isOpen = areOpen;
        wasSeenShut |= !areOpen;
        seenAt = now;
    }

    public bool IsHeard(double now) => now - seenAt <= SecondsToSilence;

    public bool IsSure(double now) =>
        isOpen && IsHeard(now) && (wasSeenShut || seenAt - askedAt > doorSeconds + SecondsToObey);
}
