using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Roadmaps;

namespace MaCbs.Fleet.Graphs;

/// <summary>
/// The ways of a steered vehicle from a pose onto the lines of a roadmap. From the vertices they make a state lattice
/// (Pivtoraiko et al. 2009) whose headings are those of the edges, so it follows the aisles that the map really has.
/// </summary>
/// <remarks>Any number of threads may use it.</remarks>
internal sealed class SteeredWays
{
    /// <summary>The work of holding one way against the walls.</summary>
    private const long WorkOfWay = 15 * Effort.SightLine;

    // A lane turns by no more radians, and one that turns by less than the other changes to a line beside it.
    private const double SharpestLane = 1.75;
    private const double SlightTurn = 0.3;

    // A lane reaches a line beside it that is no more pitches away.
    private const double WidestShift = 2.2;

    // A way onto a line turns by no more radians than it must, plus these.
    private const double MostSwerve = 2.4;

    // Poses that differ by less than these radians and metres lie on one line.
    private const double SameLine = 0.01;
    private const int VerticesTriedPerLine = 2;

    private readonly Terrain terrain;
    private readonly Roadmap roadmap;
    private readonly double longestMove;
    private readonly double[][] headings;

    public SteeredWays(Terrain terrain, Roadmap roadmap, double longestMove)
    {
        this.terrain = terrain;
        this.roadmap = roadmap;
        this.longestMove = longestMove;
        Range = (2 * Radius) + (WidestShift * roadmap.Pitch);
        headings = [.. Enumerable.Range(0, roadmap.Vertices.Count).Select(HeadingsAt)];
    }

    /// <summary>The most metres from a pose to the vertex at which it joins a line.</summary>
    public double Range { get; }

    public double Radius => terrain.Type.PlannedRadius;

    public List<Lane> Lanes()
    {
        List<Lane> lanes = [];
        var effort = new Effort();
        for (var vertex = 0; vertex < headings.Length; vertex++)
        {
            foreach (var start in headings[vertex].Select(heading => PoseAt(vertex, heading)).Where(terrain.Fit.Fits))
            {
                foreach (var (curves, to) in OntoLines(start, Gear.Forward, IsForLane, HasRoomFor, effort))
                {
                    Add(vertex, to, curves);
                    if (terrain.Gears.Contains(Gear.Reverse))
                        Add(to, vertex, [.. curves.Reverse().Select(curve => curve.Undone)]);
                }
            }
        }
        return lanes;

        void Add(int from, int to, Curve[] curves)
        {
            if (!IsLawful(curves))
                return;
            lanes.Add(new Lane(from, to, curves[0].Gear, Pose.Turn(0, curves[0].From.Yaw), terrain.Seconds(curves))
            {
                EndHeading = Pose.Turn(0, curves[^1].To.Yaw),
                Curves = curves is [{ Bend: 0 }] ? null : curves,
            });
        }
    }

    /// <summary>For each line near a pose that is wanted, the first way onto it that is allowed.</summary>
    /// <param name="start">Where the ways begin.</param>
    /// <param name="gear">That of the ways.</param>
    /// <param name="isWanted">Judges a pose on the line, as seen from the start in the direction of travel.</param>
    /// <param name="isAllowed">Judges a way.</param>
    /// <param name="effort">Counts the work.</param>
    public List<Connector> OntoLines(Pose start, Gear gear, Predicate<Pose> isWanted, Predicate<Curve[]> isAllowed, Effort effort)
    {
        List<Connector> ways = [];
        foreach (var line in TargetsOf(start, gear, isWanted).GroupBy(target => LineOf(target.Seen)))
        {
            var tried = 0;
            foreach (var (vertex, pose, seen) in line.OrderBy(target => target.Seen.Position.Length))
            {
                var most = Math.Abs(seen.Yaw) + MostSwerve;
                var candidates = Bends.Between(start, pose, Radius, gear).Take(3).Where(way => way.Sum(curve => Math.Abs(curve.Bend)) <= most).ToList();
                effort.Spend(Effort.SightLine + (WorkOfWay * candidates.Count));
                tried += Math.Sign(candidates.Count);
                if (candidates.Find(isAllowed) is { } way)
                {
                    ways.Add(new Connector(way, vertex));
                    break;
                }
                if (tried == VerticesTriedPerLine)
                    break;
            }
        }
        return ways;
    }

    /// <summary>Whether a line is the next to turn into, or lies close beside the way ahead.</summary>
    public bool IsForLane(Pose seen)
    {
        var turn = Math.Abs(seen.Yaw);
        if (seen.X <= 0 || turn > SharpestLane)
            return false;
        if (turn < SlightTurn)
            return Math.Abs(seen.Y) <= WidestShift * roadmap.Pitch;
        var toCrossing = seen.X - (seen.Y / Math.Tan(seen.Yaw));
        var spare = toCrossing - (Radius * Math.Tan(turn / 2));
        return seen.Y * seen.Yaw > 0 && spare > -SameLine && spare < 1.1 * roadmap.Pitch;
    }

    /// <summary>Whether the walls allow a way, in the very pieces that it will be released in.</summary>
    public bool HasRoomFor(Curve[] way) => PiecesOf(way).All(piece => !SurelyTouches(piece.To)) && PiecesOf(way).All(terrain.Fit.Fits);

    /// <summary>Like <see cref="HasRoomFor"/>, but a vehicle that starts within its margin may leave.</summary>
    public bool MayLeaveBy(Curve[] way) => PiecesOf(way).All(piece => !SurelyTouches(piece.To)) && PiecesOf(way).All(terrain.Fit.Allows);

    public bool IsLawful(Curve[] way) => !terrain.Rules.HasOneWay || PiecesOf(way).All(piece => terrain.Rules.OneWayAgainst(piece) is null);

    private static (long Heading, long Offset) LineOf(Pose seen)
    {
        var offset = new Point(1, 0).Rotated(seen.Yaw).Cross(seen.Position);
        var heading = Math.PI - Math.Abs(seen.Yaw) < SameLine ? Math.PI : seen.Yaw;
        return ((long)Math.Round(heading / SameLine), (long)Math.Round(offset / SameLine));
    }

    private IEnumerable<Curve> PiecesOf(Curve[] way) => way.SelectMany(curve => curve.Pieces(longestMove));

    // Most ways that do not fit are far from it, and this spares them the exact test.
    private bool SurelyTouches(Pose pose)
    {
        var floor = terrain.FreeSpace;
        var corners = terrain.Type.Outline!.At(pose);
        return floor.RoughClearance(floor.Cells.ToGrid(pose.Position)) == 0
            || Array.Exists(corners, corner => floor.RoughClearance(floor.Cells.ToGrid(corner)) == 0);
    }

    private IEnumerable<(int Vertex, Pose Pose, Pose Seen)> TargetsOf(Pose start, Gear gear, Predicate<Pose> isWanted)
    {
        foreach (var vertex in roadmap.VerticesAround(new Segment(start.Position), Range, []))
        {
            var metres = roadmap.Vertices[vertex].DistanceTo(start.Position);
            foreach (var heading in metres > SameLine && metres <= Range ? headings[vertex] : [])
            {
                var pose = PoseAt(vertex, heading);
                var seen = Bends.InFrameOf(start, pose, gear);
                if (isWanted(seen))
                    yield return (vertex, pose, seen);
            }
        }
    }

    private Pose PoseAt(int vertex, double heading) => new(roadmap.Vertices[vertex].X, roadmap.Vertices[vertex].Y, heading);

    /// <summary>Along each of a vertex's edges, either way.</summary>
    private double[] HeadingsAt(int vertex)
    {
        List<double> found = [];
        foreach (var other in roadmap.Graph.Neighbours(vertex))
        {
            var along = roadmap.Vertices[other] - roadmap.Vertices[vertex];
            if (!found.Exists(heading => Math.Abs(Pose.Turn(heading, along.Heading)) < 1e-6))
                found.AddRange([along.Heading, (along * -1).Heading]);
        }
        return [.. found];
    }
}
