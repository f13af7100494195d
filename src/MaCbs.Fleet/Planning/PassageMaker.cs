using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Planning;

/// <summary>Turns drives into the moves of one search: short ones, each with one speed, and with the turns between them.</summary>
/// <param name="lanes">The robot's.</param>
/// <param name="closed">The zones that no move may enter.</param>
/// <param name="slotIn">The robot's slot in a zone that has a capacity.</param>
internal sealed class PassageMaker(Lanes lanes, IReadOnlySet<string> closed, Func<Zone, Slot> slotIn)
{
    private readonly Terrain terrain = lanes.Terrain;
    private readonly RobotModel model = lanes.Model;
    private readonly List<(Segment Way, double Speed)> pieces = [];

    public Lanes Lanes => lanes;

    /// <summary>The first move of a way that ends at a vertex. Null if it enters a closed zone.</summary>
    /// <param name="runs">The way.</param>
    /// <param name="vertex">Its end.</param>
    /// <param name="onward">The least seconds from there to the place that is sought.</param>
    public Passage? ToVertex(ReadOnlySpan<Run> runs, int vertex, double onward) => Chain(runs, null, onward, vertex);

    /// <summary>The first move of a way that ends at a place, facing as that does. Null if a zone or a wall forbids it.</summary>
    public Passage? ToPlace(ReadOnlySpan<Run> runs, Pose place)
    {
        var heading = runs[^1].Heading;
        if (!model.HasShape || model.Turn(heading, place.Yaw) == 0)
            return Chain(runs, null, model.Settle(heading, place), Passage.NoVertex);
        return TurnAtPlace(heading, place) is { } turn ? Chain(runs, turn, 0, Passage.NoVertex) : null;
    }

    public Passage? TurnAtPlace(double heading, Pose place) => Turn(place with { Yaw = heading }, place.Yaw, null);

    /// <summary>A move with the turn that must come before it, where that takes space. Null if there is no room for it.</summary>
    public Passage? After(double heading, Passage? next) => next is null || !model.HasShape || model.Turn(heading, next.Heading) == 0
        ? next
        : Turn(new Pose(next.Way.From.X, next.Way.From.Y, heading), next.Heading, next);

    private Passage? Chain(ReadOnlySpan<Run> runs, Passage? next, double onward, int vertex)
    {
        for (var index = runs.Length - 1; index >= 0; index--)
        {
            var run = runs[index];
            var heading = run.Heading;
            if (index + 1 < runs.Length)
            {
                next = After(heading, next);
                if (next is null)
                    return null;
            }
            Split(run);
            for (var rank = pieces.Count - 1; rank >= 0; rank--)
            {
                var (piece, speed) = pieces[rank];
                if (closed.Count > 0 && terrain.Rules.ClosedTo(piece, closed) is not null)
                    return null;
                next = Drive(heading, run.Gear, piece, speed, next, onward, next is null ? vertex : Passage.NoVertex);
            }
        }
        return next;
    }

    private void Split(Run run)
    {
        pieces.Clear();
        var speed = model.SpeedIn(run.Gear);
        if (terrain.Rules.IsEmpty && run.Way.Length <= lanes.LongestMove)
        {
            pieces.Add((run.Way, speed));
            return;
        }
        foreach (var stretch in terrain.Rules.Stretches(run.Way, speed))
        {
            foreach (var piece in stretch.Way.Pieces(lanes.LongestMove))
                pieces.Add((piece, stretch.Speed));
        }
    }

    private Passage Drive(double heading, Gear gear, Segment piece, double speed, Passage? next, double onward, int vertex)
    {
        var endsAtPlace = next is null && vertex == Passage.NoVertex;
        var from = new Pose(piece.From.X, piece.From.Y, heading);
        var to = new Pose(piece.To.X, piece.To.Y, heading);
        var leg = terrain.LegOf(from, to, gear, speed, slotIn, endsAtPlace);
        var toGo = next is null ? onward : model.Pause(heading, gear, next.Heading, next.Gear) + next.Seconds + next.ToGo;
        return new Passage(new Space(piece, leg), heading, toGo)
        {
            Gear = gear,
            Seconds = model.Lead + (piece.Length / speed),
            Next = next,
            Vertex = vertex,
            EndsAtPlace = endsAtPlace,
        };
    }

    private Passage? Turn(Pose from, double heading, Passage? next)
    {
        if (terrain.Fit!.TurnTo(from, heading) is not { } angle)
            return null;
        List<Pose> poses = [from, .. BodyFit.TurnInSteps(from, angle)];
        for (var step = poses.Count - 1; step > 0; step--)
        {
            var to = poses[step];
            var leg = terrain.LegOf(poses[step - 1], to, Gear.Turn, double.PositiveInfinity, slotIn, endsAtPlace: next is null);
            next = new Passage(new Space(new Segment(from.Position), leg), to.Yaw, next is null ? model.Braking : next.Seconds + next.ToGo)
            {
                Gear = Gear.Turn,
                Seconds = model.Turn(poses[step - 1].Yaw, to.Yaw),
                Next = next,
                EndsAtPlace = next is null,
            };
        }
        return next;
    }
}
