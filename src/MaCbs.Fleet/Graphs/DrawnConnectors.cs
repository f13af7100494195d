using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Graphs;

/// <summary>The connectors of a robot on a layout: the parts of the lanes that a pose lies on, and a short way onto them.</summary>
internal sealed class DrawnConnectors(MotionGraph graph, DrawnLanes drawn, bool hasMap) : Connectors(graph)
{
    /// <summary>The most metres that a robot drives to join its layout where a map shows the walls.</summary>
    public const double FarthestJoin = 2;

    private const double LeastLength = 1e-3;

    // A robot that is a metre beside a lane needs so many metres of it to get back on.
    private const double Taper = 5;

    // A steered vehicle that is a little off its lane is back on it within so many lanes.
    private const int LanesToRejoin = 4;
    private const double SameHeading = 0.05;
    private const double SampleSpacing = 0.1;

    private double Tolerance => Terrain.Type.Tolerance;

    /// <summary>Without a map a robot joins only from so near that its body is over the edge already.</summary>
    public double JoinsWithin => Terrain.Type.IsLineGuided ? Tolerance : hasMap ? FarthestJoin : Terrain.Type.HalfWidth;

    protected override bool HasRoomFor(Pose start, Curve line, Effort effort) => false;

    protected override List<Connector> WaysOut(Pose start, double range, Effort effort)
    {
        effort.Spend(10 * Effort.SightLine);
        var near = LanesNear(start.Position, Tolerance);
        if (near is [])
            return Joins(start, effort);
        if (Terrain.Type.IsSteered)
            return [.. near.SelectMany(lane => Rejoining(start, lane, 1))];
        return [.. near.SelectMany(lane => IsJustShortOfEnd(start, lane) ? Alongside(start, lane) : RestOf(start, lane))];
    }

    /// <summary>A place stands for the vertex that it is on, or else for the nearest point of each lane through it.</summary>
    /// <remarks>No way ends between two nodes for a line-guided vehicle, not even back to where it once had to brake.</remarks>
    protected override List<Connector> WaysIn(Pose place, double range, Effort effort)
    {
        effort.Spend(10 * Effort.SightLine);
        return [.. EndingAt(place).Select(end => new Connector([end.Part], Graph[end.Lane].From))];
    }

    protected override List<Curve[]> WaysBetween(Pose start, Pose place, Effort effort, bool mayShunt)
    {
        var ends = EndingAt(place).Where(end => end.Part.DistanceTo(start.Position) <= Tolerance);
        return [.. ends.SelectMany(end => Terrain.Type.IsSteered ? Steered(start, end.Part.To, end.Part.Gear) : Driven(start, end.Lane, end.Part))];
    }

    private List<int> LanesNear(Point point, double metres) =>
    [
        .. Graph.VerticesWithin(point, Graph.LongestMove + metres).SelectMany(Graph.From)
            .Where(lane => Graph.CurvesOf(lane)[0].DistanceTo(point) <= metres),
    ];

    private IEnumerable<(int Lane, Curve Part)> EndingAt(Pose place)
    {
        var near = Tolerance / 2;
        if (Terrain.Type.IsLineGuided && Terrain.Type.Layout!.NodeNear(place.Position, near) is null)
            yield break;
        var vertices = Graph.VerticesWithin(place.Position, near);
        foreach (var lane in vertices is [] ? LanesNear(place.Position, near) : [.. vertices.SelectMany(vertex => Graph.Into(vertex).ToArray())])
        {
            var curve = Graph.CurvesOf(lane)[0];
            var part = vertices is [] ? curve with { To = curve.Nearest(place.Position) } : curve;
            var mayTurn = Terrain.Type.IsSteered ? Math.Abs(Pose.Turn(part.To.Yaw, place.Yaw)) <= SameHeading
                : vertices is [] ? DrawnLanes.AllowsTurnOn(Graph[lane], part.To.Yaw, place.Yaw)
                : drawn.AllowsTurn(Graph[lane].To, part.To.Yaw, place.Yaw);
            if (mayTurn && part.Length > LeastLength)
                yield return (lane, part);
        }
    }

    private IEnumerable<Connector> RestOf(Pose start, int lane) =>
        Driven(start, lane, Graph.CurvesOf(lane)[0]).Select(way => new Connector(way, Graph[lane].To));

    /// <summary>Whether too little of a lane is left to steer back onto it, though the robot is not yet on the next.</summary>
    private bool IsJustShortOfEnd(Pose start, int lane)
    {
        var curve = Graph.CurvesOf(lane)[0];
        var left = (1 - curve.Along(start.Position)) * curve.Length;
        return left > LeastLength && left * DrawnLanes.Steering < curve.DistanceTo(start.Position)
            && start.Position.DistanceTo(curve.To.Position) > Tolerance;
    }

    /// <summary>Beside the last of a lane to its end, and from there onto each of the next.</summary>
    private IEnumerable<Connector> Alongside(Pose start, int lane)
    {
        var curve = Graph.CurvesOf(lane)[0];
        var rest = curve with { From = curve.Nearest(start.Position) };
        var end = curve.To.Position + (start.Position - rest.From.Position);
        var step = Curve.Arc(new Segment(start.Position, end), curve.Gear, rest.Bend);
        if (!MayTurnOn(lane, start, step.From.Yaw) || !Terrain.Fit.Allows(step))
            return [];
        var onward = Graph.From(Graph[lane].To).SelectMany(next => RestOf(step.To, next));
        return onward.Select(way => way with { Curves = [step, .. way.Curves] });
    }

    /// <summary>The drive from a pose on a lane to the end of a part of it, for a robot that can turn there first.</summary>
    private IEnumerable<Curve[]> Driven(Pose start, int lane, Curve part)
    {
        var left = 1 - Math.Clamp(part.Along(start.Position), 0, 1);
        if (left * part.Length < Math.Max(LeastLength, Taper * part.DistanceTo(start.Position)))
            yield break;
        var rest = start.Position == part.From.Position ? part : Curve.Arc(new Segment(start.Position, part.To.Position), part.Gear, left * part.Bend);
        if (MayTurnOn(lane, start, rest.From.Yaw) && Terrain.Fit.Allows(rest))
            yield return [rest];
    }

    private bool MayTurnOn(int lane, Pose start, double heading) =>
        start.Position.DistanceTo(Graph.Roadmap.Vertices[Graph[lane].From]) <= Tolerance
            ? drawn.AllowsTurn(Graph[lane].From, start.Yaw, heading)
            : !IsBarredFromTurning(lane, start.Yaw, heading);

    private bool IsBarredFromTurning(int lane, double from, double to) => !DrawnLanes.AllowsTurnOn(Graph[lane], from, to)
        || (Terrain.Type.IsLineGuided && Math.Abs(Pose.Turn(from, to)) > Math.PI / 4);

    /// <summary>The ways of a steered vehicle to the end of a lane, or where that is too near, of those after it.</summary>
    private IEnumerable<Connector> Rejoining(Pose start, int lane, int count)
    {
        var curve = Graph.CurvesOf(lane)[0];
        if (count == 1 && Math.Abs(Pose.Turn(start.Yaw, curve.Nearest(start.Position).Yaw)) > 3 * SameHeading)
            return [];
        if (start.Position == curve.From.Position && Graph.CanTurn(Graph[lane].From, start.Yaw, curve.From.Yaw))
            return [new Connector([curve], Graph[lane].To)];
        if (Steered(start, curve.To, curve.Gear).FirstOrDefault() is { } way)
            return [new Connector(way, Graph[lane].To)];
        return count == LanesToRejoin
            ? []
            : Graph.Onward(lane).Where(next => Graph[next].Gear == curve.Gear).SelectMany(next => Rejoining(start, next, count + 1));
    }

    private IEnumerable<Curve[]> Steered(Pose start, Pose end, Gear gear) =>
        Bends.Between(start, end, Terrain.Type.MinTurningRadius * (1 + 1e-4), gear).Take(3).Where(KeepsToEdges).Take(1);

    private bool KeepsToEdges(Curve[] way) => way.Sum(curve => Math.Abs(curve.Bend)) < Math.PI / 2 && FitsWalls(way)
        && way.SelectMany(curve => curve.Pieces(SampleSpacing)).All(piece => Terrain.Type.Layout!.EdgesNear(piece.To.Position, Tolerance).Any());

    private bool FitsWalls(Curve[] way) => way.SelectMany(curve => curve.Pieces(Graph.LongestMove)).All(Terrain.Fit.Allows);

    /// <summary>The ways onto the nearest lanes, for a robot that is off its layout but not far.</summary>
    private List<Connector> Joins(Pose start, Effort effort)
    {
        var near = LanesNear(start.Position, JoinsWithin);
        effort.Spend(10 * Effort.SightLine * near.Count);
        if (near is [])
            return [];
        var least = near.Min(lane => Graph.CurvesOf(lane)[0].DistanceTo(start.Position));
        near.RemoveAll(lane => Graph.CurvesOf(lane)[0].DistanceTo(start.Position) > least + Tolerance);
        return [.. near.SelectMany(lane => Terrain.Type.IsSteered ? Merging(start, lane) : Stepping(start, lane))];
    }

    /// <summary>Straight to the nearest point of a lane, and on along it.</summary>
    private IEnumerable<Connector> Stepping(Pose start, int lane)
    {
        var curve = Graph.CurvesOf(lane)[0];
        var foot = curve.Nearest(start.Position);
        var isAtEnd = foot.Position.DistanceTo(curve.To.Position) <= Tolerance;
        var step = Curve.Line(new Segment(start.Position, isAtEnd ? curve.To.Position : foot.Position), Gear.Forward);
        Curve[] way = isAtEnd ? [step] : [step, curve with { From = foot }];
        return FitsWalls(way) ? [new Connector(way, Graph[lane].To)] : [];
    }

    /// <summary>A gentle swerve onto a lane or one of those after it. Only a map can tell that it is clear.</summary>
    private IEnumerable<Connector> Merging(Pose start, int lane)
    {
        List<int> ahead = [lane];
        for (var count = 0; hasMap && count < 2 * LanesToRejoin; count++)
        {
            var ways =
                from next in ahead
                let end = Graph.CurvesOf(next)[0]
                from way in Bends.Between(start, end.To, Terrain.Type.PlannedRadius, end.Gear).Take(3)
                where way.Sum(curve => Math.Abs(curve.Bend)) < Math.PI && FitsWalls(way)
                select new Connector(way, Graph[next].To);
            if (ways.FirstOrDefault() is { } found)
                return [found];
            ahead = [.. ahead.SelectMany(Graph.Onward).Where(next => Graph[next].Gear == Graph[lane].Gear).Distinct()];
        }
        return [];
    }
}
