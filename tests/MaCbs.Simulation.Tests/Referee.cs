using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation.Tests;

/// <summary>
/// Judges a run on a site from true poses, with geometry of its own: bodies are points along their rims.
/// </summary>
internal sealed class Referee(string drawing, Site site, Mission mission)
{
    private const double MetresBetweenPoints = 0.08;
    private const double SecondsToClear = 10;
    private const int FramesBetweenLooksAtSpace = 4;

    private static readonly RobotType Dot = new("dot", 1e-4, 0, new MotionLimits());

    private readonly string[] rows = drawing.Split('\n');
    private readonly RobotType[] types =
        [.. mission.Robots.Select(robot => site.TypeOf(robot.Name, new FleetOptions()))];
    private readonly Dictionary<int, Point[]> rims = [];
    private Pose[] before;
    private double then;
    private int frames;

    public HashSet<string> Faults { get; } = [];

    public double MetresReversed { get; private set; }

    /// <summary>Robot-seconds at rest in zones without waiting, while the planner says that the robot waits.</summary>
    public double SecondsWaited { get; private set; }

    public void Look(InProcessFleet fleet)
    {
        Pose[] poses = [.. fleet.Poses];
        for (var robot = 0; robot < poses.Length; robot++)
        {
            JudgeBody(robot, poses, fleet.Time);
            if (before is not null)
                JudgeMotion(robot, poses[robot], fleet);
        }
        frames++;
        if (frames % FramesBetweenLooksAtSpace == 0)
            JudgeSpaces(poses, fleet);
        foreach (var zone in site.Zones)
        {
            if (zone.Capacity is { } capacity && CountIn(zone, poses) > capacity)
                Faults.Add($"too many are in {zone.Name}");
        }
        before = poses;
        then = fleet.Time;
    }

    private static bool IsIn(Zone zone, Pose pose) => zone.Area is Strips strips
        ? strips.Lines.Any(line => line.DistanceTo(pose.Position) < FleetOptions.LeastRouteTolerance)
        : Winds(zone.Area.Corners, pose.Position);

    /// <summary>Whether a robot is on an edge, and drives it in its direction, in its gear and within its limit.</summary>
    private static bool KeepsTo(Layout layout, RobotType type, Pose pose, Point velocity)
    {
        var gear = velocity.Dot(new Point(1, 0).Rotated(pose.Yaw)) < 0 ? Gear.Reverse : Gear.Forward;
        var under =
            from edge in layout.Edges
            from line in Layout.LinesOf(edge)
            where line.DistanceTo(pose.Position) <= type.SafetyMargin + Curve.MostSag
            select (Edge: edge, Direction: (line.To - line.From) * (1 / line.Length));
        return under.Any(each => velocity.Length < 0.1 || (velocity.Dot(each.Direction) >= velocity.Length / 2
            && gear == (each.Edge.Gear ?? gear) && velocity.Length <= 1.02 * each.Edge.SpeedFor(type.Motion.MaxSpeed)));
    }

    // A route may run along the very edge of a one-way zone, and a robot strays a little from its route.
    private static bool IsOnRim(Zone zone, Point point) => zone.Area.Corners
        .Zip(zone.Area.Corners.Skip(1).Append(zone.Area.Corners[0]))
        .Any(side => new Segment(side.First, side.Second).DistanceTo(point) < FleetOptions.LeastRouteTolerance);

    /// <summary>Whether a polygon's winding number round a point is not 0.</summary>
    private static bool Winds(IReadOnlyList<Point> corners, Point point)
    {
        var winding = 0;
        var from = corners[^1] - point;
        for (var index = 0; index < corners.Count; index++)
        {
            var to = corners[index] - point;
            if (from.Y <= 0 != to.Y <= 0 && from.Cross(to) > 0 == to.Y > 0)
                winding += to.Y > 0 ? 1 : -1;
            from = to;
        }
        return winding != 0;
    }

    private static IEnumerable<Point> RimOf(RobotType type)
    {
        var circle = Enumerable.Range(0, 24).Select(step => new Point(type.Radius, 0).Rotated(step * Math.Tau / 24));
        Point[] corners = [.. type.Outline?.Corners ?? circle];
        foreach (var (from, to) in corners.Zip([.. corners[1..], corners[0]]))
        {
            for (var metres = 0.0; metres < from.DistanceTo(to); metres += MetresBetweenPoints)
                yield return from + ((to - from) * (metres / from.DistanceTo(to)));
        }
    }

    private int CountIn(Zone zone, Pose[] poses) =>
        poses.Where((pose, robot) => zone.Binds(types[robot]) && IsIn(zone, pose)).Count();

    private bool IsWall(Point point) =>
        point.X < 0 || point.Y < 0 || point.X >= rows[0].Length || point.Y >= rows.Length
        || rows[^(1 + (int)point.Y)][(int)point.X] == '#';

    private bool Covers(int robot, Pose pose, Point point) => point.DistanceTo(pose.Position) < types[robot].Radius
        && (types[robot].Outline is not { } outline
        || Winds(outline.Corners, (point - pose.Position).Rotated(-pose.Yaw)));

    private void JudgeBody(int robot, Pose[] poses, double time)
    {
        var pose = poses[robot];
        if (before?[robot] == pose)
            return;
        if (!rims.ContainsKey(robot))
            rims[robot] = [.. RimOf(types[robot])];
        var local = rims[robot];
        var (sin, cos) = Math.SinCos(pose.Yaw);
        Span<Point> rim = stackalloc Point[local.Length];
        for (var index = 0; index < rim.Length; index++)
        {
            var (x, y) = local[index];
            rim[index] = new Point(pose.X + (x * cos) - (y * sin), pose.Y + (x * sin) + (y * cos));
            if (IsWall(rim[index]))
                Faults.Add($"{mission.Robots[robot].Name} touches a wall at {time:0} s");
        }
        for (var other = 0; other < poses.Length; other++)
        {
            if (other == robot
                || pose.Position.DistanceTo(poses[other].Position) > types[robot].Radius + types[other].Radius)
                continue;
            foreach (var point in rim)
            {
                if (Covers(other, poses[other], point))
                    Faults.Add($"{mission.Robots[robot].Name} touches {mission.Robots[other].Name} at {time:0} s");
            }
        }
    }

    /// <summary>Contact needs bad luck too. This finds each time that a body is outside the space held for it.</summary>
    private void JudgeSpaces(Pose[] poses, InProcessFleet fleet)
    {
        foreach (var (robot, pose) in poses.Index())
        {
            var name = mission.Robots[robot].Name;
            if (fleet.Planner.Coordinator.Robots.GetValueOrDefault(name) is not { IsBooked: true, Terrain: not null } tracked)
                continue;
            var moves = Enumerable.Range(tracked.Reached, tracked.LastReleased - tracked.Reached).Select(tracked.Route.MotionOf);
            List<Motion> held = [.. moves, tracked.Route[tracked.LastReleased].Motion.End, .. tracked.Corners.SelectMany(corner => corner.Space)];
            if (tracked.OffRoutePose is { } aside)
                held.Add(tracked.Terrain.Standing(aside));
            var rim = types[robot].Outline?.Corners ?? [.. Enumerable.Range(0, 12).Select(step => new Point(types[robot].Radius, 0).Rotated(step * Math.Tau / 12))];
            var dots = rim.Select(point => Motion.Standing(pose.Compose(new Pose(point.X, point.Y)), Dot));
            if (!dots.All(dot => held.Exists(dot.ConflictsWith)))
                Faults.Add($"{name} is outside its space at {fleet.Time:0} s");
        }
    }

    private void JudgeMotion(int robot, Pose pose, InProcessFleet fleet)
    {
        var name = mission.Robots[robot].Name;
        var seconds = fleet.Time - then;
        var velocity = (pose.Position - before[robot].Position) * (1 / seconds);
        var backwards = -velocity.Dot(new Point(1, 0).Rotated(pose.Yaw));
        MetresReversed += Math.Max(0, backwards) * seconds;
        if (backwards > (1.02 * types[robot].MaxReverseSpeed) + 1e-3)
            Faults.Add($"{name} reverses too fast");
        var turnRate = Math.Abs(Pose.Turn(before[robot].Yaw, pose.Yaw)) / seconds;
        if (turnRate * velocity.Length > 1.05 * types[robot].LateralAcceleration)
            Faults.Add($"{name} corners too fast");
        if (turnRate * types[robot].MinTurningRadius > (1.01 * velocity.Length) + (0.02 * types[robot].Motion.MaxAcceleration))
            Faults.Add($"{name} turns too tightly");
        if (types[robot].Layout is { } layout && frames % FramesBetweenLooksAtSpace == 0 && !KeepsTo(layout, types[robot], pose, velocity))
            Faults.Add($"{name} breaks the rules of its layout at {fleet.Time:0} s");
        foreach (var zone in site.Zones)
        {
            if (!zone.Binds(types[robot]) || !IsIn(zone, pose))
                continue;
            if (!IsIn(zone, before[robot]) && HasLongBeenClosed(zone, fleet.Time))
                Faults.Add($"{name} enters {zone.Name} while it is closed");
            if (velocity.Length > 1.02 * zone.MaxSpeed)
                Faults.Add($"{name} is too fast in {zone.Name}");
            var isAgainst = zone.OneWay is { } heading && velocity.Dot(new Point(1, 0).Rotated(heading)) < -0.1;
            if (isAgainst && !IsOnRim(zone, pose.Position))
                Faults.Add($"{name} drives against {zone.Name}");
            if (zone.NoWaiting && pose == before[robot]
                && fleet.Reports.ElementAt(robot) is { State: Fleet.Execution.RobotState.Waiting })
                SecondsWaited += seconds;
        }
    }

    // A released part is never taken back, and a stalled robot may drive it late.
    private bool HasLongBeenClosed(Zone zone, double time) =>
        mission.Events.OfType<ZoneEvent>()
            .LastOrDefault(change => change.Zone == zone.Name && change.Time <= time) is { } last
            ? last.IsClosed && time > last.Time + SecondsToClear + (3 * Mishaps.Rough.LongestSpell)
            : zone.IsClosed;
}
