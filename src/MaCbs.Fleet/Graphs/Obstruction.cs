using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Routing;
using MaCbs.Fleet.Sites;
using MaCbs.Search;

namespace MaCbs.Fleet.Graphs;

/// <summary>Puts into words why a robot cannot get to a place, even with the floor to itself.</summary>
internal static class Obstruction
{
    /// <summary>Why it cannot stand at a goal, or null.</summary>
    public static string? AtGoal(Pose goal, Terrain terrain)
    {
        if (terrain.Rules.HasCabins && terrain.Rules.CabinAt(goal.Position) is null && InShaft(goal, terrain) is { } shaft)
            return shaft;
        if (terrain.Type.Layout is { } layout && goal.IsFinite)
            return LayoutObstruction.AtGoal(goal, terrain, layout);
        if (Screening.GoalFault(goal, terrain.FreeSpace) is { } fault)
            return fault;
        if (terrain.Fit is not OutlineFit fit || fit.Fits(goal))
            return OnApproach(goal, terrain) ?? AsTrap(goal, terrain);
        var clearance = fit.Clearance(goal);
        var place = $"at goal {Screening.Describe(goal.Position)}, facing {goal.Yaw:0.00} rad, its footprint";
        return clearance > 0
            ? $"{place} is {clearance:0.000} m from an obstacle; safety_margin needs {terrain.Type.SafetyMargin:0.000} m"
            : $"{place} overlaps an obstacle by about {Overlap(goal, terrain):0.00} m";
    }

    /// <summary>Why it may stand at a goal only for a ride, or null.</summary>
    public static string? InShaft(Pose goal, Terrain terrain)
    {
        var lift = goal.IsFinite ? terrain.Rules.CabinTouchedBy(terrain.Standing(goal).Envelope)?.Lift : null;
        return lift is null ? null : $"at goal {Screening.Describe(goal.Position)} it would block the lift '{lift.Name}'";
    }

    /// <summary>Why the walls or the one-way zones forbid a trip, or null.</summary>
    public static string? OfTrip(Pose start, Pose goal, Terrain terrain)
    {
        if (goal.IsFinite && terrain.Model.IsAt(start, goal))
            return null;
        if (AtGoal(goal, terrain) is { } fault)
            return fault;
        var effort = new Effort();
        var toGo = new CostToGo(terrain.Graph, goal, ZoneRules.NoZones, effort);
        var maker = new StepMaker(terrain.Graph, ZoneRules.NoZones, zone => new Slot(zone.Name, 0)) { Cabin = toGo.Cabin };
        var hasWay = new Successors(maker, start, toGo, mayEnter: true).Departures(effort).Count > 0;
        return hasWay || OffLanes.WayOf(start, goal, terrain, effort) is not null ? null : OnTheWay("", start, goal, terrain);
    }

    /// <summary>For a trip that the lanes do not serve. Null where a disc can make it off the lanes.</summary>
    public static string? OnTheWay(string robot, Pose start, Pose goal, Terrain terrain)
    {
        if (terrain.Type.Layout is { } layout)
            return LayoutObstruction.OnTheWay(start, goal, terrain, layout);
        var (way, rejection) = WayOfDisc(robot, start, goal, terrain);
        if (rejection is not null)
            return rejection;
        if (terrain.Fit is OutlineFit fit && fit.Clearance(start) == 0)
        {
            return $"at its start {Screening.Describe(start.Position)}, facing {start.Yaw:0.00} rad, its footprint "
                + $"overlaps an obstacle by about {Overlap(start, terrain):0.00} m";
        }
        var opening = $"no way from {Screening.Describe(start.Position)} to goal {Screening.Describe(goal.Position)}";
        if (way.Segments().Select(terrain.Rules.OneWayAgainst).FirstOrDefault(zone => zone is not null) is { } oneWay)
            return $"{opening}: it would have to drive against the one-way zone '{oneWay.Name}'";
        if (terrain.Type.IsSteered)
            return $"{opening}: {OfBend(start, way, goal, terrain)}";
        if (terrain.Model.HasShape)
            return $"{opening}: {OfTurn(start, way, goal, terrain)}";
        return terrain.ApproachTo(goal) is { } approach
            ? $"{opening}: no lane leads to the start of its approach, at {Screening.Describe(approach.From.Position)}"
            : null;
    }

    /// <summary>The way of a lone disc as wide as the robot, on the lanes or off them, or else why there is none.</summary>
    public static (List<Point> Way, string? Rejection) WayOfDisc(string robot, Pose start, Pose goal, Terrain terrain)
    {
        var task = new RobotTask(robot, start, goal);
        var trip = new Trip(task, terrain.Type with { Outline = null, MinTurningRadius = 0 });
        var fault = Screening.StartFault(new Trip(task, terrain.Type), terrain.FreeSpace)
            ?? Screening.GoalFault(goal, terrain.FreeSpace);
        if (fault is not null)
            trip.Park(fault);
        var patient = new SearchOptions { Threads = 1, TimeLimit = TimeSpan.FromMinutes(1) };
        var (moves, _) = new Router(terrain.Roadmap, terrain.FreeSpace, [trip], patient, CancellationToken.None).Run();
        List<Point> way = [start.Position, .. moves.Select(move => move.Way.To)];
        return (way.Shortened(terrain.FreeSpace.Fits), trip.Rejection);
    }

    private static string? OnApproach(Pose goal, Terrain terrain)
    {
        if (terrain.ApproachTo(goal) is not { } approach || terrain.CanDrive(approach))
            return null;
        var opening = $"the approach to goal {Screening.Describe(goal.Position)}";
        if (!terrain.Gears.Contains(approach.Gear))
            return $"{opening} is driven in reverse, but max_reverse_speed is 0";
        return terrain.Rules.OneWayAgainst(approach) is { } zone
            ? $"{opening} goes against the one-way zone '{zone.Name}'"
            : $"{opening}, from {Screening.Describe(approach.From.Position)}, comes too near to an obstacle";
    }

    /// <summary>A vehicle that can neither back out nor turn on the spot would stand in a dead end for good.</summary>
    private static string? AsTrap(Pose goal, Terrain terrain)
    {
        if (terrain.Type is not { IsSteered: true, MaxReverseSpeed: 0 })
            return null;
        var graph = terrain.Graph;
        var ways = graph.Connectors.From(goal, graph.LongRamp, new Effort());
        return ways.Any(way => graph.LeadsBack(way.Vertex, way.Curves[^1].To.Yaw))
            ? null
            : $"it could never leave goal {Screening.Describe(goal.Position)}: no turn with its min_turning_radius of "
                + $"{terrain.Type.MinTurningRadius:0.0#} m fits beyond it{Reversing(terrain)}";
    }

    private static string Reversing(Terrain terrain) =>
        terrain.Type.MaxReverseSpeed > 0 ? "" : ", and it may not reverse, as max_reverse_speed is 0";

    /// <summary>The turns on the way of a disc, with those from the start's heading and to the goal's.</summary>
    private static IEnumerable<Corner> CornersOf(Pose start, List<Point> way, Pose goal)
    {
        List<double> headings = [start.Yaw, .. way.Segments().Select(side => (side.To - side.From).Heading), goal.Yaw];
        return way.Select((point, index) => new Corner(point, headings[index], headings[index + 1], Gear.Forward, 0));
    }

    /// <summary>Names the turn that has the least room for its angle.</summary>
    private static string OfBend(Pose start, List<Point> way, Pose goal, Terrain terrain)
    {
        var type = terrain.Type;
        var corner = CornersOf(start, way, goal).MaxBy(each => Math.Abs(each.Angle) / (type.HalfWidth + RoomAt(each.Tip)));
        return $"the turn of {Math.Abs(double.RadiansToDegrees(corner.Angle)):0}° at {Screening.Describe(corner.Tip)}, "
            + $"{RoomAt(corner.Tip):0.00} m from an obstacle, does not fit its min_turning_radius of {type.MinTurningRadius:0.0#} m{Reversing(terrain)}";

        double RoomAt(Point point) => terrain.FreeSpace.Cells.Clearance(new Segment(point), 4 * type.PlannedRadius);
    }

    private static string OfTurn(Pose start, List<Point> way, Pose goal, Terrain terrain)
    {
        var point = CornersOf(start, way, goal).MaxBy(turn => (!terrain.Fit.CanTurnRound(turn.Tip), Math.Abs(turn.Angle))).Tip;
        var needed = terrain.Type.Footprint;
        var room = terrain.FreeSpace.Cells.Clearance(new Segment(point), needed);
        var reversing = Reversing(terrain);
        return room < needed
            ? $"it cannot turn at {Screening.Describe(point)}, which has {room:0.00} m of room, {Math.Max(0.01, needed - room):0.00} m less "
                + $"than the {needed:0.00} m that its footprint and safety_margin sweep{reversing}"
            : $"its width fits, but no lane was found on which its length does too{reversing}";
    }

    /// <summary>The metres by which the footprint would have to shrink to touch nothing.</summary>
    private static double Overlap(Pose pose, Terrain terrain)
    {
        var corners = terrain.Type.Outline!.At(pose);
        var scales = Enumerable.Range(1, 99).Select(step => 1 - (step / 100.0));
        var scale = scales.FirstOrDefault(each =>
            terrain.FreeSpace.Cells.AreClearOf(Array.ConvertAll(corners, corner => pose.Position + ((corner - pose.Position) * each)), FreeSpace.Tolerance));
        return Math.Max(0.01, (1 - scale) * terrain.Type.Radius);
    }
}
