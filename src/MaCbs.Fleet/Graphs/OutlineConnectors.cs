using System.Collections.Concurrent;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Graphs;

/// <summary>The connectors of a robot with an outline, which may have to drive straight before it can turn.</summary>
internal sealed class OutlineConnectors(MotionGraph graph) : Connectors(graph)
{
    private const double Stride = 0.1;
    private const double LongestRun = 30;

    private readonly ConcurrentDictionary<(Pose Start, double Range), (List<Connector> Ways, long Work)> drafted = [];

    private BodyFit Fit => Terrain.Fit;

    public override IReadOnlyList<Connector> Candidates(Pose start, double range, Effort effort) =>
        Remembered(drafted, KeyOf(start, range), effort, fresh => Lawful(DraftsOrBent(start, range, fresh)));

    protected override bool HeadingMattersAt(Point start) => !Fit.CanTurnRound(start);

    protected override bool HasRoomFor(Pose start, Curve line, Effort effort)
    {
        effort.Spend(3 * Effort.SightLine);
        if (Fit.CanTurnRound(start.Position) && Fit.Turning.Fits(line.Chord))
            return true;
        effort.Spend(20 * Effort.SightLine);
        var heading = line.From.Yaw;
        if (Graph.Model.Turn(start.Yaw, heading) > 0 && Fit.TurnTo(start, heading) is null)
            return false;
        var pieces = line.Chord.Pieces(Graph.LongestMove).Select(piece => Curve.Line(piece, line.Gear, heading));
        return Fit.Fits(line) || (!Fit.Fits(line.From) && pieces.All(Fit.Allows));
    }

    protected override List<Connector> WaysOut(Pose start, double range, Effort effort) =>
        WaysOut(start, range, [.. Terrain.Gears], effort);

    /// <summary>A way in is a way out with time running backwards.</summary>
    protected override List<Connector> WaysIn(Pose place, double range, Effort effort)
    {
        Gear[] gears = Terrain.Gears.Length == 1 ? [Gear.Reverse] : [.. Terrain.Gears];
        return WaysOut(place, range, gears, effort)
            .ConvertAll(way => way with { Curves = [.. way.Curves.Reverse().Select(curve => curve.Undone)] });
    }

    private List<Connector> WaysOut(Pose start, double range, Gear[] gears, Effort effort)
    {
        var ways = Drafts(start, range, gears, effort)
            .FindAll(way => Confirms(start, way, effort))
            .ConvertAll(way => way with { IsUntested = false });
        return ways is [] && Fit.CanTurnRound(start.Position) ? Bent(start.Position, gears[0]) : ways;
    }

    private List<Connector> DraftsOrBent(Pose start, double range, Effort effort)
    {
        Gear[] gears = [.. Terrain.Gears];
        var drafts = Drafts(start, range, gears, effort);
        var needsBend = Fit.CanTurnRound(start.Position) && !drafts.Exists(way => Confirms(start, way, effort));
        return needsBend ? Bent(start.Position, gears[0]) : drafts;
    }

    /// <summary>The untested lines to the vertices, from the start and from where the robot can first turn.</summary>
    private List<Connector> Drafts(Pose start, double range, Gear[] gears, Effort effort)
    {
        var drafts = Straight(start.Position, Math.Max(range, 1.01 * Graph.Roadmap.LongestEdge), gears);
        foreach (var gear in Fit.CanTurnRound(start.Position) ? [] : gears)
        {
            if (Pivot(start, gear, effort) is not { } pivot)
                continue;
            var first = Curve.Line(new Segment(start.Position, pivot.Position), gear);
            foreach (var rest in Straight(pivot.Position, range, gears))
                drafts.Add(rest with { Curves = [first, .. rest.Curves] });
        }

        effort.Spend(Effort.State * drafts.Count);
        return drafts;
    }

    private List<Connector> Straight(Point start, double range, Gear[] gears)
    {
        List<Connector> connectors = [];
        foreach (var vertex in Graph.VerticesWithin(start, range))
        {
            var way = new Segment(start, Graph.Roadmap.Vertices[vertex]);
            if (way.Length < Stride || Graph.Roadmap.Graph.Degree(vertex) == 0)
                continue;
            foreach (var gear in gears)
                connectors.Add(new Connector([Curve.Line(way, gear)], vertex) { IsUntested = true });
        }

        return connectors;
    }

    /// <summary>The first pose straight ahead or behind at which the robot can turn round, or else the roomiest.</summary>
    private Pose? Pivot(Pose start, Gear gear, Effort effort)
    {
        var stride = new Pose(gear == Gear.Reverse ? -Stride : Stride, 0);
        var cells = Fit.Turning.Cells;
        var most = Fit.Turning.RoughClearance(cells.ToGrid(start.Position));
        Pose? best = null;
        var pose = start;
        for (var metres = Stride; metres < LongestRun; metres += Stride)
        {
            var next = pose.Compose(stride) with { Yaw = start.Yaw };
            effort.Spend(10 * Effort.SightLine);
            if (!Fit.Allows(new Curve(pose, next, gear)))
                break;
            pose = next;
            var room = Fit.Turning.RoughClearance(cells.ToGrid(pose.Position));
            if (Fit.CanTurnRound(pose.Position))
                return pose;
            best = room > most + 1e-3 ? pose : best;
            most = Math.Max(most, room);
        }
        return best;
    }

    private List<Connector> Bent(Point start, Gear gear)
    {
        var roadmap = Graph.Roadmap;
        var ramp = new Ramps(roadmap, Fit.Turning).Find(start, vertex => roadmap.Graph.Degree(vertex) > 0, [], false);
        return ramp is not null && ramp.Points.Segments().All(move => move.Length > FreeSpace.Tolerance)
            ? [new Connector([.. ramp.Points.Segments().Select(way => Curve.Line(way, gear))], ramp.Vertex)]
            : [];
    }
}
