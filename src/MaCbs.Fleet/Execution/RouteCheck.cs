using MaCbs.Fleet.Planning;

namespace MaCbs.Fleet.Execution;

/// <summary>Checks a route against the walls and the zones, whoever made it.</summary>
internal static class RouteCheck
{
    /// <summary>The first move, from a given one on, that is not allowed. A robot may leave a place that is too near a wall.</summary>
    public static int? FirstBarredMove(TimedRoute route, int from, Terrain terrain, IReadOnlySet<string> closed)
    {
        for (var move = from; move < route.Last; move++)
        {
            var way = route.Move(move);
            if (!Fits(route, move, terrain, mayLeave: move == from))
                return move;
            if (!terrain.IsPlain && (terrain.Rules.ClosedTo(way, closed) ?? terrain.Rules.OneWayAgainst(way)) is not null)
                return move;
        }
        return null;
    }

    public static bool Fits(TimedRoute route, int move, Terrain terrain, bool mayLeave)
    {
        var way = route.Move(move);
        if (terrain.Fit is not { } fit)
            return terrain.Floor.Fits(mayLeave && !terrain.Floor.Fits(new Segment(way.From)) ? new Segment(way.To) : way);
        var to = route[move + 1];
        if (to.Gear == Gear.Turn)
            return fit.Allows(route[move].Pose, to.Pose);
        var isAimed = Math.Abs(Pose.Turn(route[move].Heading, to.Heading)) <= 2 * terrain.Type.LeastCorner;
        return isAimed && fit.Allows(route[move].Pose with { Yaw = to.Heading }, to.Pose);
    }
}
