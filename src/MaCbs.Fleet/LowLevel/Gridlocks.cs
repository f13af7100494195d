using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.LowLevel;

/// <summary>
/// Tells where a robot must not come to rest, since it and another could then never move out of each other's way. On a
/// layout that is face to face where neither may turn, or on a one-way lane so close behind that the other cannot turn.
/// </summary>
internal sealed class Gridlocks(Traffic traffic, Effort effort)
{
    private const int MostLanesAhead = 200;

    private static readonly Dictionary<PlannedRobot, Pose> Nobody = [];

    /// <summary>Whether resting at a pose locks a robot with another that rests at the end of its route.</summary>
    public bool AriseAt(PlannedRobot robot, Pose pose) => AriseAt(robot, pose, Nobody);

    /// <summary>The same, where some robots will have moved on from the ends of their routes to other poses.</summary>
    public bool AriseAt(PlannedRobot robot, Pose pose, Dictionary<PlannedRobot, Pose> moved)
    {
        if (robot.Terrain.Drawn is null)
            return false;
        foreach (var choices in ChoicesAhead(robot, pose))
        {
            var blockers = choices.Take(1).SelectMany(way => RestingOn(way, robot, moved)).ToList();
            if (blockers is not [])
                return blockers.Exists(other => AreLocked(robot, pose, other.Robot, other.Pose));
        }
        return false;
    }

    /// <summary>
    /// Whether an outline that cannot reverse would wait on a map so close to a resting robot that it cannot turn away.
    /// That robot's only way out may lead through it.
    /// </summary>
    public bool WouldWedge(PlannedRobot robot, Pose pose)
    {
        if (robot.Model.Type is not { Outline: not null, Layout: null, MaxReverseSpeed: 0, IsSteered: false } type)
            return false;
        var body = Motion.Standing(pose, type);
        var turning = Motion.Standing(pose, type with { Outline = null });

        // One that stands on the very spot is about to be asked to make way.
        return traffic.Near(robot, turning).Exists(claim => claim.Move == claim.Robot.Route.Last && !body.ConflictsWith(claim.Motion));
    }

    private static Step[] StepsFrom(Step? first) => first is null ? [] : [first, .. StepsFrom(first.Next)];

    private static bool Meets(Step[] way, Motion standing) =>
        Array.Exists(way, step => step.Motion.Envelope.Overlaps(standing.Envelope));

    private List<(PlannedRobot Robot, Pose Pose)> RestingOn(Step[] way, PlannedRobot robot, Dictionary<PlannedRobot, Pose> moved)
    {
        var stayed =
            from step in way
            from claim in traffic.Near(robot, step.Motion)
            where claim.Move == claim.Robot.Route.Last && !moved.ContainsKey(claim.Robot)
            select (claim.Robot, claim.Robot.Route[claim.Move].Pose);
        var came =
            from other in moved
            where other.Key != robot && Meets(way, Motion.Standing(other.Value, other.Key.Model.Type))
            select (other.Key, other.Value);
        return [.. stayed.Concat(came).Distinct()];
    }

    private bool AreLocked(PlannedRobot robot, Pose pose, PlannedRobot other, Pose otherPose)
    {
        var standing = Motion.Standing(pose, robot.Model.Type);
        var otherStanding = Motion.Standing(otherPose, other.Model.Type);

        // One that stands on the very spot is about to be asked to make way.
        if (other.Terrain.Drawn is null || standing.Envelope.Overlaps(otherStanding.Envelope))
            return false;
        return ConfinementOf(robot, pose, otherStanding) is { } mine
            && ConfinementOf(other, otherPose, standing) is { } theirs
            && mine.StaysInTheWayOf(theirs)
            && theirs.StaysInTheWayOf(mine);
    }

    /// <summary>Null if the robot has a way past another that stands.</summary>
    private Confinement? ConfinementOf(PlannedRobot robot, Pose pose, Motion other)
    {
        List<Step[]> open = [];
        foreach (var choices in ChoicesAhead(robot, pose))
        {
            if (choices.TrueForAll(way => Meets(way, other)))
                return new Confinement(open, choices);
            open.AddRange(choices);
        }
        return null;
    }

    /// <summary>A robot's ways to the next vertex, and from there on, up to where it has more than one.</summary>
    private IEnumerable<List<Step[]>> ChoicesAhead(PlannedRobot robot, Pose pose)
    {
        var maker = new StepMaker(robot.Graph, ZoneRules.NoZones, zone => new Slot(zone.Name, -1));
        var successors = new Successors(maker, pose, null, mayEnter: false);
        var firstSteps = successors.Departures(effort);
        List<Step[]> choices = [.. firstSteps.Select(StepsFrom).Where(LeadsAway).DistinctBy(way => (way[^1].Vertex, way[^1].Gear))];
        yield return choices;

        // A disc that may turn anywhere never meets another face to face with no way back.
        var lanes = robot.Graph.HeadingMatters ? MostLanesAhead : 0;
        for (var count = 0; count < lanes && choices is [var only]; count++)
        {
            effort.Spend(4 * Effort.State);
            successors.After(only[^1], firstSteps);
            choices = firstSteps.ConvertAll(StepsFrom);
            yield return choices;
        }

        bool LeadsAway(Step[] way) => way[^1].Way.To.DistanceTo(pose.Position) > robot.Model.Type.Tolerance;
    }

    /// <summary>All that a robot can drive while another stands, and the ways on from there, which that one blocks.</summary>
    private sealed record Confinement(List<Step[]> Open, List<Step[]> Blocked)
    {
        public bool StaysInTheWayOf(Confinement other) =>
            Open.TrueForAll(mine => other.Open.Concat(other.Blocked).Any(theirs => Meets(theirs, mine[^1].Motion.End)));
    }
}
