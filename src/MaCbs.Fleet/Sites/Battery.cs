namespace MaCbs.Fleet.Sites;

/// <summary>
/// A battery's seconds from full to flat and from flat to full, and its thresholds, as rising shares.
/// </summary>
internal sealed record Battery(double Seconds, double ChargeSeconds)
{
    /// <summary>For a robot that reports its charge, though its type states no battery.</summary>
    public static Battery Usual { get; } = new(4 * 3600, 3600);

    /// <summary>No plan counts on this much.</summary>
    public double Reserve { get; init; } = 0.05;

    /// <summary>Below this a robot is always due at a charger.</summary>
    public double Low { get; init; } = 0.2;

    /// <summary>Below this a robot charges when it is idle, or to keep the queue for the chargers short.</summary>
    public double TopUp { get; init; } = 0.6;

    /// <summary>From this a robot may leave its charger for a job.</summary>
    public double Ready { get; init; } = 0.8;

    /// <summary>From this a robot gives its charger up.</summary>
    public double Full { get; init; } = 0.95;

    /// <summary>The thresholds scaled down, so that it counts as full at a lower charge.</summary>
    public Battery FullAt(double charge)
    {
        var scale = Math.Min(1, charge / Full);
        return this with
        {
            Low = Math.Min(Low, scale * TopUp),
            TopUp = scale * TopUp,
            Ready = scale * Ready,
            Full = scale * Full,
        };
    }
}
