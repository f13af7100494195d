using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>Turns drives into the moves of one search: short ones, each with one speed, and with the turns between them.</summary>
/// <param name="graph">The robot's.</param>
/// <param name="closed">The zones that no move may enter.</param>
/// <param name="slotIn">The robot's slot in a zone that has a capacity.</param>
internal sealed class StepMaker(MotionGraph graph, IReadOnlySet<string> closed, Func<Zone, Slot> slotIn)
{
    private readonly Terrain terrain = graph.Terrain;
    private readonly RobotModel model = graph.Model;
    private readonly List<(Curve Curve, double Speed)> pieces = [];

    public MotionGraph Graph => graph;

    /// <summary>The only lift's shaft that a move may enter, since the robot's place is in it. Or null.</summary>
    public Threshold? Cabin { get; init; }

    public Motion MotionOf(Step step) => terrain.MotionOf(step.Curve, step.Speed, slotIn, step.EndsAtPlace);

    /// <summary>The first move of a way that ends at a vertex. Null if it enters a closed zone.</summary>
    /// <param name="curves">The way.</param>
    /// <param name="vertex">Its end.</param>
    /// <param name="onward">The least seconds from there to the place that is sought.</param>
    public Step? ToVertex(ReadOnlySpan<Curve> curves, int vertex, double onward) => Chain(curves, null, onward, vertex);

    /// <summary>The first move of a way that ends at a place, facing as that does. Null if a zone or a wall forbids it.</summary>
    public Step? ToPlace(ReadOnlySpan<Curve> curves, Pose place)
    {
        var heading = curves[^1].To.Yaw;
        if (!model.HasShape || model.Turn(heading, place.Yaw) == 0)
            return Chain(curves, null, model.Settle(heading, place), Step.NoVertex);
        return TurnAtPlace(curves[^1].To, place.Yaw) is { } turn ? Chain(curves, turn, 0, Step.NoVertex) : null;
    }

    public Step? TurnAtPlace(Pose arrived, double heading) => Turn(arrived, heading, null);

    /// <summary>A move with the turn that must come before it, where that takes space. Null if there is no room for it.</summary>
    public Step? After(double heading, Step? next) => next is null || !model.HasShape || model.Turn(heading, next.FirstHeading) == 0
        ? next
        : Turn(next.Curve.From with { Yaw = heading }, next.FirstHeading, next);

    private Step? Chain(ReadOnlySpan<Curve> curves, Step? next, double onward, int vertex)
    {
        for (var index = curves.Length - 1; index >= 0; index--)
        {
            var curve = curves[index];
            var heading = curve.To.Yaw;
            if (index + 1 < curves.Length)
            {
                next = After(heading, next);
                if (next is null)
                    return null;
            }
            Split(curve);
            for (var rank = pieces.Count - 1; rank >= 0; rank--)
            {
                var (piece, speed) = pieces[rank];
                if (closed.Count > 0 && terrain.Rules.ClosedTo(piece.Chord, closed) is not null)
                    return null;
                if (EntersShaft(piece))
                    return null;
                next = Drive(piece, speed, next, onward, next is null ? vertex : Step.NoVertex);
            }
        }
        return next;
    }

    private bool EntersShaft(in Curve curve) => terrain.Rules.CabinEnteredBy(curve) is { } cabin && cabin != Cabin;

    private void Split(Curve curve)
    {
        pieces.Clear();
        var speed = model.SpeedIn(curve.Gear);
        if (curve.Bend != 0)
        {
            foreach (var piece in curve.Pieces(graph.LongestMove))
                pieces.Add((piece, terrain.SpeedOnArc(piece)));
            return;
        }
        if (!terrain.Rules.MaySlow(curve.Chord, speed))
        {
            AddPieces(curve, curve.Chord, speed);
            return;
        }
        foreach (var stretch in terrain.Rules.Stretches(curve.Chord, speed))
            AddPieces(curve, stretch.Way, stretch.Speed);
    }

    private void AddPieces(Curve line, Segment way, double speed)
    {
        var count = way.PieceCount(graph.LongestMove);
        for (var index = 0; index < count; index++)
            pieces.Add((Curve.Line(way.Piece(index, count), line.Gear, line.To.Yaw), speed));
    }

    private Step Drive(Curve piece, double speed, Step? next, double onward, int vertex)
    {
        var endsAtPlace = next is null && vertex == Step.NoVertex;
        var toGo = next is null ? onward : model.Pause(piece.To.Yaw, piece.Gear, next.FirstHeading, next.Gear) + next.Seconds + next.ToGo;
        return new Step(this, piece, toGo)
        {
            Speed = speed,
            Seconds = model.Lead + (piece.Chord.Length / speed) + model.Steering(piece),
            Next = next,
            Vertex = vertex,
            EndsAtPlace = endsAtPlace,
        };
    }

    private Step? Turn(Pose from, double heading, Step? next)
    {
        if (model.Type.IsSteered || terrain.Fit.TurnTo(from, heading) is not { } angle)
            return null;
        if (model.Type.IsLineGuided && !OwnTurn.IsClear(from, angle, terrain.Fit))
            return null;
        var poses = model.Type.IsLineGuided
            ? [from, .. OwnTurn.Steps(from, angle)]
            : OutlineFit.PosesOfTurn(from, angle);
        for (var step = poses.Length - 1; step > 0; step--)
        {
            var to = poses[step];
            var turn = new Curve(poses[step - 1], to, Gear.Turn);
            if (EntersShaft(turn))
                return null;
            var toGo = next is null ? model.Braking : next.Seconds + next.ToGo;
            next = new Step(this, turn, toGo)
            {
                Seconds = model.Turn(poses[step - 1].Yaw, to.Yaw),
                Next = next,
                EndsAtPlace = next is null,
            };
        }
        return next;
    }
}
