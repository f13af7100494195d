using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Views.Pictures;

namespace MaCbs.Ros.Markers;

/// <summary>Draws one floor's robots, with their routes, goals and waits. A robot keeps its number, and so its colour, while it is in the fleet.</summary>
internal sealed class FleetFigures
{
    private const int RingSides = 16;

    private static readonly Colour Ink = Colour.FromHex(0x242B38), White = Colour.FromHex(0xFFFFFF);
    private static readonly Colour Red = Colour.FromHex(0xD0182F), Yellow = Colour.FromHex(0xFFE100);

    private readonly Dictionary<string, int> numbers = [];

    public List<Figure> Of(IReadOnlyList<RobotView> robots, Choice choice, FleetOptions options)
    {
        var floor = choice.Floor;
        var poses = robots.Select(robot => robot.Report)
            .ToDictionary(report => report.Robot, report => report.Floor == floor ? Steadied(report.Pose) : null);
        Renumber([.. poses.Keys]);
        List<Figure> figures = [];
        foreach (var (report, route, reached, type) in robots)
        {
            var size = type.Outline?.HalfWidth ?? type.Radius;
            var (id, pose) = (numbers[report.Robot], poses[report.Robot]);
            if (route is not null && report.Floor == floor)
                figures.AddRange(Route(id, route, reached, pose, size));
            if (report is { Goal: { } goal, State: not RobotState.Arrived } && report.GoalFloor == floor)
                figures.Add(Goal(id, goal, report.State == RobotState.Rejected ? Red : Colour.OfRobot(id), size, type));
            if (pose is not { } here)
                continue;
            figures.AddRange(Body(id, report, here, size, type));
            if (report.Robot == choice.Robot)
                figures.Add(Figure.Disc(Layer.Picked, 0, Yellow, 1.6 * type.Radius, here.Position));
            if (report.WaitingFor.Select(poses.GetValueOrDefault).OfType<Pose>().SelectMany(other => Arrow(here.Position, other.Position, size)).ToArray() is [_, ..] arrows)
                figures.Add(Figure.Lines(Layer.Waits, id, Ink, size / 4, arrows));
        }
        if (choice.UnsentGoal is { } place)
            figures.Add(Figure.Label(Layer.Hint, 0, Red, 1.5 * options.RobotRadius, place, "Pick a robot first, with Publish Point"));
        return figures;
    }

    // A robot that stands on a noisy pose is mostly no news.
    private static Pose? Steadied(Pose? pose) => pose is var (x, y, yaw) ? new Pose(Math.Round(x, 2), Math.Round(y, 2), Math.Round(yaw, 2)) : null;

    private static IEnumerable<Figure> Route(int id, RobotOrder route, int reached, Pose? pose, double size)
    {
        var last = route.Released - 1;
        if (Between(pose?.Position ?? route[reached], reached, last) is [_, _, ..] released)
            yield return Figure.Path(Layer.Released, id, Colour.OfRobot(id), size, released) with { Opacity = 0.6f };
        if (Between(route[last], last, route.Waypoints.Count - 1) is [_, _, ..] rest)
            yield return Figure.Path(Layer.Routes, id, Colour.OfRobot(id), size / 5, rest);

        Point[] Between(Point start, int first, int end)
        {
            var moves = Enumerable.Range(first, Math.Max(0, end - first));
            return [.. RouteLine.From(start, moves.Select(move => (route.CurveOf(move), route.CornerAfter(move))))];
        }
    }

    private static IEnumerable<Figure> Body(int id, RobotReport report, Pose pose, double size, RobotType type)
    {
        yield return type.Outline is { } outline
            ? Figure.Shape(Layer.Footprints, id, Colour.OfRobot(id), outline.Corners) with { Pose = pose }
            : Figure.Disc(Layer.Footprints, id, Colour.OfRobot(id), size, pose.Position);
        yield return Figure.Path(Layer.Headings, id, White, size / 4, [default, new Point(size, 0)]) with { Pose = pose };
        var isInTrouble = report.State is RobotState.Held or RobotState.Rejected;
        var showsState = isInTrouble || report.State is RobotState.Pending or RobotState.Paused;
        var text = showsState ? $"{report.Robot} ({report.State.Name()})" : report.Robot;
        yield return Figure.Label(Layer.Names, id, isInTrouble ? Red : Ink, 1.3 * size, pose.Position + new Point(0, 2 * size), text);
    }

    /// <summary>The outline of the robot as it will stand, with a line from its middle to its front.</summary>
    private static Figure Goal(int id, Pose goal, Colour colour, double size, RobotType type)
    {
        if (type.Outline?.Corners is { } corners)
            return Figure.Path(Layer.Goals, id, colour, size / 5, [default, corners.MaxBy(corner => corner.X), .. Round(corners)]) with { Pose = goal };
        var ring = Enumerable.Range(0, RingSides + 1).Select(corner => new Point(size, 0).Rotated(Math.Tau * corner / RingSides));
        return Figure.Path(Layer.Goals, id, colour, size / 5, [default, .. ring]) with { Pose = goal };
    }

    /// <summary>The corners after the foremost, and back to that.</summary>
    private static IEnumerable<Point> Round(IReadOnlyList<Point> corners)
    {
        var first = corners.Index().MaxBy(corner => corner.Item.X).Index;
        return Enumerable.Range(first + 1, corners.Count).Select(index => corners[index % corners.Count]);
    }

    /// <summary>The ends of three lines, from the rim of one robot to the rim of another.</summary>
    private static Point[] Arrow(Point from, Point to, double size)
    {
        var step = new Point(size, 0).Rotated((to - from).Heading);
        var tip = to - step;
        return [from + step, tip, tip, tip - step.Rotated(0.5), tip, tip - step.Rotated(-0.5)];
    }

    private void Renumber(List<string> present)
    {
        foreach (var gone in numbers.Keys.Except(present).ToList())
            numbers.Remove(gone);
        var free = Enumerable.Range(0, present.Count).Except(numbers.Values);
        foreach (var (newcomer, number) in present.Except(numbers.Keys).Zip(free).ToList())
            numbers[newcomer] = number;
    }
}
