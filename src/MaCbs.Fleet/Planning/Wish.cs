namespace MaCbs.Fleet.Planning;

/// <summary>Where a robot should be. It claims no space: only a route does.</summary>
/// <param name="place">Null asks the robot to stop wherever it soonest can.</param>
/// <param name="number">Orders the goals by when they were given.</param>
/// <param name="since">The time at which it was given.</param>
internal sealed class Wish(Pose? place, long number, double since)
{
    public Pose? Place => place;

    public long Number => number;

    public double Since => since;
}
