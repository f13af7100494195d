using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Scheduling;
using MaCbs.Search;

namespace MaCbs.Fleet.Solutions;

/// <summary>
/// Solves a one-shot plan by MA-CBS on one roadmap, for all the robots at once. That gives a proven bound.
/// </summary>
internal static class RoadmapSolver
{
    /// <summary>Whether the robots share a roadmap: they are discs of one size, which no rule binds.</summary>
    public static bool Serves(Route[] released, IReadOnlySet<string> closed)
    {
        List<Terrain> terrains = [.. released.Select(route => route.Terrain).Distinct()];
        var hasApproach = Array.Exists(released, route => route.Terrain.ApproachTo(route.Trip.Task.Goal) is not null);
        return !hasApproach && terrains.TrueForAll(terrain => terrain.Type is { Outline: null, Layout: null } && !terrain.Rules.AreInForce(closed)
            && terrain.Model.Footprint == terrains[0].Model.Footprint);
    }

    /// <param name="released">Each robot's released part, with its screened trip.</param>
    /// <param name="terrain">That of any of the robots.</param>
    public static Solution Solve(
        Route[] released, Terrain terrain, SearchOptions options, CancellationToken cancellation)
    {
        Trip[] trips = [.. released.Select(route => route.Trip)];
        var (moves, search) = new Router(terrain.Roadmap, terrain.FreeSpace, trips, options, cancellation).Run();
        var stops = Array.ConvertAll(released, route => route.Stops.ToList());
        var turn = 0;
        foreach (var (robot, way) in moves)
        {
            foreach (var piece in way.Pieces(Segment.LongestMove))
            {
                turn++;
                stops[robot][^1] = stops[robot][^1] with { Entry = turn };
                stops[robot].Add(new Stop(new Motion(Curve.Line(piece, Gear.Forward), trips[robot].Type), turn, turn));
            }
        }
        Route[] routes = [.. released.Select((route, robot) => route with { Stops = stops[robot] })];
        return new Solution(routes, search, HasBound: true);
    }
}
