namespace MaCbs.Fleet.Execution;

/// <summary>Learns how many seconds a robot stays at a goal before it gets the next.</summary>
internal sealed class StayEstimate
{
    private const double LongestSample = 60;
    private const double Slack = 2;

    /// <summary>Infinite until a stay has been seen.</summary>
    public double Expected { get; private set; } = double.PositiveInfinity;

    public void Learn(double seconds)
    {
        var sample = Math.Min(seconds, LongestSample);
        Expected = double.IsFinite(Expected) ? (Expected + sample) / 2 : sample;
    }

    /// <summary>Infinite for a robot that has already stayed much longer than it used to.</summary>
    public double ExpectedAfter(double seconds) => seconds > (2 * Expected) + Slack ? double.PositiveInfinity : Expected;
}
