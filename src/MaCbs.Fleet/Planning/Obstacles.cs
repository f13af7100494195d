namespace MaCbs.Fleet.Planning;

/// <summary>The robots between one robot and its place, on the route that it would take alone.</summary>
/// <param name="Crossing">Those whose moves it would meet, in the order of the route.</param>
/// <param name="Standing">Those that end on it, or are held on it.</param>
internal sealed record Obstacles(List<Traveller> Crossing, List<Traveller> Standing)
{
    public static Obstacles Of(Traveller robot, RouteFinder finder, Traffic traffic)
    {
        traffic.IsIgnored = true;
        var alone = finder.ToPlace(robot, double.PositiveInfinity);
        traffic.IsIgnored = false;
        if (alone is null)
            return new Obstacles([], []);

        var present = robot.Route;
        traffic.Book(robot, alone);
        List<Traveller> crossing = [.. traffic.ConflictsOf(robot, robot.Fork).Select(conflict => conflict.Robot)];
        traffic.Book(robot, present);
        List<Traveller> standing = [];
        for (var move = robot.Fork; move <= alone.Last; move++)
        {
            foreach (var (other, theirMove, _) in traffic.Near(robot, alone.SpaceOf(move)))
            {
                var stays = theirMove == other.Route.Last || (other.Condition.IsHeld && theirMove <= other.Fork);
                if (stays && !standing.Contains(other))
                    standing.Add(other);
            }
        }
        return new Obstacles(crossing.FindAll(other => other.Fork < other.Route.Last), standing);
    }
}
