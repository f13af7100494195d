using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Scheduling;

/// <summary>
/// A motion of a run, with the seconds after the run's start from which, and until which, it is the robot's.
/// </summary>
internal readonly record struct TimedMotion(Motion Motion, double Enter, double Leave);

/// <summary>
/// Makes one robot's straight runs from rest to rest, under the site's rules and with the turns that take space.
/// </summary>
/// <param name="terrain">The site as the robot's type meets it.</param>
/// <param name="closed">The zones that no run may touch.</param>
/// <param name="slotIn">The robot's slot in a zone that has a capacity.</param>
internal sealed class RunMaker(Terrain terrain, IReadOnlySet<string> closed, Func<Zone, Slot> slotIn)
{
    private readonly MotionLimits limits = terrain.Model.Limits;

    /// <summary>Whether the walls and the zones let the robot drive a way.</summary>
    public bool Allows(Segment way) => IsLawful(way) && terrain.Fit.Fits(Curve.Line(way, Gear.Forward));

    /// <summary>Like <see cref="Allows"/>, with room to turn round anywhere on the way.</summary>
    public bool AllowsWithTurns(Segment way) => IsLawful(way) && terrain.Fit.Turning.Fits(way);

    /// <summary>The motions of a run. Null if it is not allowed, or ends where the robot may not wait.</summary>
    /// <param name="heading">Where the robot faces before it.</param>
    /// <param name="line">What it drives.</param>
    /// <param name="goal">The pose that it ends in, if it ends the trip.</param>
    public List<TimedMotion>? Make(double heading, Curve line, Pose? goal)
    {
        if (!Allows(line.Chord))
            return null;
        var before = TurnsOf(line.From with { Yaw = heading }, line.From.Yaw);
        var afterwards = TurnsOf(line.To, goal?.Yaw ?? line.To.Yaw);
        if (before is null || afterwards is null)
            return null;
        Piece[] pieces = [.. before, .. PiecesOf(line), .. afterwards];
        var run = new List<TimedMotion>(pieces.Length);
        var time = 0.0;
        foreach (var (index, piece) in pieces.Index())
        {
            var endsAtGoal = goal is not null && index == pieces.Length - 1;
            var motion = terrain.MotionOf(piece.Curve, piece.Speed, slotIn, endsAtGoal);
            var enter = index > 0 && run[^1].Motion.MustGoOn ? run[^1].Enter : time;
            time += piece.Seconds;
            run.Add(new TimedMotion(motion, enter, time));
        }
        return run[^1].Motion.MustGoOn ? null : run;
    }

    private bool IsLawful(Segment way) => terrain.Rules.IsEmpty
        || (terrain.Rules.OneWayAgainst(way) is null && terrain.Rules.ClosedOn(way, closed) is null);

    private IEnumerable<Piece> PiecesOf(Curve line)
    {
        foreach (var (stretch, speed) in terrain.Rules.Stretches(line.Chord, terrain.Model.SpeedIn(line.Gear)))
        {
            var here = limits with { MaxSpeed = speed };
            var done = 0.0;
            foreach (var way in stretch.Pieces(Segment.LongestMove))
            {
                var seconds = here.DriveTime(stretch.From.DistanceTo(way.To), stretch.Length);
                yield return new Piece(Curve.Line(way, line.Gear, line.To.Yaw), speed, seconds - done);
                done = seconds;
            }
        }
    }

    /// <summary>None for a disc. Null where there is no room, or the turn is too slight to be a move.</summary>
    private Piece[]? TurnsOf(Pose from, double heading)
    {
        if (!terrain.Model.HasShape || limits.TurnTime(from.Yaw, heading) == 0)
            return [];
        if (terrain.Model.Turn(from.Yaw, heading) == 0 || terrain.Fit.TurnTo(from, heading) is not { } angle)
            return null;
        List<Pose> poses = [from, .. OutlineFit.TurnInSteps(from, angle)];
        return [.. poses.Zip(poses.Skip(1), TurnBetween)];

        Piece TurnBetween(Pose start, Pose end) =>
            new(new Curve(start, end, Gear.Turn), double.PositiveInfinity, limits.TurnTime(start.Yaw, end.Yaw));
    }

    private readonly record struct Piece(Curve Curve, double Speed, double Seconds);
}
