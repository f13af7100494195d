using MaCbs.Fleet;

namespace MaCbs.Simulation;

/// <summary>Judges a run from the robots' true positions alone: how close any two came, and how often one touched anything.</summary>
/// <param name="robotRadius">Metres. The safety margin is no part of a robot.</param>
/// <param name="floor">Knows where the obstacles are.</param>
internal sealed class ContactWatch(double robotRadius, FleetPlanner floor)
{
    private const int Wall = -1;
    private HashSet<(int, int)> touching = [];

    /// <summary>A touch counts once, however long it lasts.</summary>
    public int Contacts { get; private set; }

    /// <summary>Metres between centres, or null while there have not been two robots.</summary>
    public double? ClosestApproach { get; private set; }

    /// <summary>Takes every robot's position at one moment, always in the same order.</summary>
    public void Look(ReadOnlySpan<Point> positions)
    {
        var now = new HashSet<(int, int)>();
        for (var robot = 0; robot < positions.Length; robot++)
        {
            if (floor.Clearance(positions[robot], robotRadius) < robotRadius)
                now.Add((robot, Wall));
            for (var other = 0; other < robot; other++)
            {
                if (Math.Abs(positions[robot].X - positions[other].X) > Math.Max(2 * robotRadius, ClosestApproach ?? double.PositiveInfinity))
                    continue;
                var distance = positions[robot].DistanceTo(positions[other]);
                ClosestApproach = Math.Min(ClosestApproach ?? distance, distance);
                if (distance < 2 * robotRadius)
                    now.Add((robot, other));
            }
        }
        Contacts += now.Count(pair => !touching.Contains(pair));
        touching = now;
    }
}
