namespace MaCbs.Fleet.LowLevel;

/// <summary>The robots between one robot and its place, on the route that it would take alone.</summary>
/// <param name="Crossing">Those whose moves it would meet, in the order of the route.</param>
/// <param name="Standing">Those that end on it, or are held on it.</param>
internal sealed record Obstacles(List<PlannedRobot> Crossing, List<PlannedRobot> Standing)
{
    public static Obstacles Of(PlannedRobot robot, RouteFinder finder, Traffic traffic)
    {
        traffic.IsIgnored = true;
        var alone = finder.ToPlace(robot, double.PositiveInfinity);
        traffic.IsIgnored = false;
        if (alone is null)
            return new Obstacles([], []);

        using var trial = traffic.BeginTrial();
        trial.Book(robot, alone);
        List<PlannedRobot> crossing = [.. traffic.ConflictsOf(robot, robot.LastReleased).Select(conflict => conflict.Robot)];
        List<PlannedRobot> standing = [];
        for (var move = robot.LastReleased; move <= alone.Last; move++)
        {
            foreach (var (other, theirMove, _) in traffic.Near(robot, alone.MotionOf(move)))
            {
                var stays = theirMove == other.Route.Last || (other.Condition.IsHeld && theirMove <= other.LastReleased);
                if (stays && !standing.Contains(other))
                    standing.Add(other);
            }
        }
        return new Obstacles(crossing.FindAll(other => other.LastReleased < other.Route.Last), standing);
    }
}
