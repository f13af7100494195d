using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>
/// The fleet as a coupled search meets it: every robot stands at the end of its route. It remembers whom it has told
/// of, so that a search can go on in a later round if they are still there.
/// </summary>
internal sealed class Surroundings(IReadOnlyList<PlannedRobot> fleet, Traffic traffic, CostsToGo costs, Effort effort)
{
    private readonly Dictionary<PlannedRobot, Standpoint> seen = [];
    private readonly Dictionary<Hop, PlannedRobot[]> met = [];
    private readonly Dictionary<Zone, PlannedRobot[]> residents = [];
    private int spots;

    public Effort Effort => effort;

    public IReadOnlySet<string> Closed { get; } = costs.Closed;

    /// <summary>Whether a robot that may move later, but cannot be asked to, has been in the way.</summary>
    public bool HasMetHeldRobot => seen.Values.Any(standpoint => standpoint.IsHeld);

    /// <summary>Whether those that it has told of end where they did, with the same targets and zones.</summary>
    public bool HasNobodyMoved => Closed == costs.Closed && seen.All(each => each.Value.IsStillOf(each.Key));

    public bool HasSameHolds => seen.All(each => each.Value.IsHeld == each.Key.Condition.IsHeld);

    public int NumberSpot()
    {
        spots++;
        return spots;
    }

    public void Remember(PlannedRobot robot) => seen.TryAdd(robot, Standpoint.Of(robot));

    /// <summary>The robots that are in a hop's way unless they move.</summary>
    public PlannedRobot[] Met(Hop hop)
    {
        if (met.TryGetValue(hop, out var known))
            return known;
        List<PlannedRobot> robots = [];
        foreach (var step in hop.Steps)
        {
            foreach (var (robot, move, motion) in traffic.Near(null, step.Motion))
            {
                var stays = move == robot.Route.Last || (robot.Condition.IsHeld && move <= robot.LastReleased);
                if (stays && !robots.Contains(robot) && hop.Meets(motion, move == robot.Route.FoundAt))
                    robots.Add(robot);
            }
        }
        robots.ForEach(Remember);
        met[hop] = [.. robots];
        return met[hop];
    }

    /// <summary>The robots that have a slot in a zone unless they move.</summary>
    public PlannedRobot[] ResidentsOf(Zone zone)
    {
        if (residents.TryGetValue(zone, out var known))
            return known;
        effort.Spend(Effort.Lane * fleet.Count);
        residents[zone] = [.. fleet.Where(robot => Stays(robot).Any(HoldsSlot))];
        Array.ForEach(residents[zone], Remember);
        return residents[zone];

        bool HoldsSlot(Motion motion) => Array.Exists(motion.Resources.OnTheWay, slot => slot.Zone == zone.Name);
    }

    private static IEnumerable<Motion> Stays(PlannedRobot robot)
    {
        var held = robot.Condition.IsHeld ? robot.LastReleased - robot.Reached : 0;
        return Enumerable.Range(robot.Reached, held).Append(robot.Route.Last).Select(robot.Route.MotionOf);
    }

    private readonly record struct Standpoint(Motion End, bool IsHeld, Target Target)
    {
        public static Standpoint Of(PlannedRobot robot) =>
            new(robot.Route.Stops[^1].Motion, robot.Condition.IsHeld, robot.Target);

        public bool IsStillOf(PlannedRobot robot) => robot.IsBooked && this == (Of(robot) with { IsHeld = IsHeld });
    }
}
