using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>
/// Robots that are planned as one: pebbles on their own motion graphs, which conflict by their shapes and by the zones'
/// capacities. A robot that turns out to be in a member's way can be merged in.
/// </summary>
/// <param name="seeksPlace">Which robots must end at their places.</param>
internal sealed class MetaAgent(
    Surroundings around, RouteFinder finder, CostsToGo costs, Predicate<PlannedRobot> seeksPlace)
{
    private readonly List<Member> members = [];
    private readonly Dictionary<PlannedRobot, Member> byRobot = [];
    private readonly Dictionary<MotionGraph, (HopGraph Graph, int Kind)> shared = [];
    private readonly Dictionary<(int Member, Spot Spot), bool> mayRest = [];
    private readonly List<PlannedRobot> blockers = [];

    /// <summary>The first is the lead, for which the others make way.</summary>
    public IReadOnlyList<Member> Members => members;

    public Surroundings Around => around;

    /// <summary>Whether the members that have no layout move on fine lattices, and not on the lanes.</summary>
    public bool IsFine { get; init; }

    public bool Has(PlannedRobot robot) => byRobot.ContainsKey(robot);

    public Member Merge(PlannedRobot robot)
    {
        if (byRobot.TryGetValue(robot, out var member))
            return member;
        around.Remember(robot);
        var seeks = seeksPlace(robot);
        var (graph, kind) = GraphOf(robot, seeks ? costs.Of(robot) : null);
        member = new Member(robot, members.Count, graph, graph.OriginOf(robot), seeks, kind);
        members.Add(member);
        byRobot[robot] = member;
        return member;
    }

    /// <summary>Whether a member's part is done if it stays on a spot.</summary>
    public bool IsGoal(Member member, Spot spot) =>
        member.SeeksPlace ? member.Graph.IsPlace(spot) : MayRest(member, spot);

    public bool IsSolvedBy(Configuration configuration) =>
        members.TrueForAll(member => IsGoal(member, configuration.SpotOf(member))) && !HasGridlock(configuration);

    /// <summary>Whether a member that has made way or returned, and another robot, could never move again.</summary>
    public bool HasGridlock(Configuration configuration)
    {
        var moved = members.FindAll(member => configuration.MovedTo(member) is not null);
        var poses = moved.ToDictionary(member => member.Robot, member => configuration.SpotOf(member).Arrival.End);
        return moved.Where(member => !(member.SeeksPlace && member.Robot.HasGoal))
            .Any(member => finder.Gridlocks.AriseAt(member.Robot, poses[member.Robot], poses));
    }

    /// <summary>Whether a robot could stay on a spot for good, and get away again.</summary>
    public bool MayRest(Member member, Spot spot)
    {
        if (spot == member.Origin || member.Graph.IsPlace(spot))
            return true;
        if (!mayRest.ContainsKey((member.Index, spot)))
            mayRest[(member.Index, spot)] =
                member.Graph.WaysOntoLanes(spot).Any(step => finder.MayRestAfter(member.Robot, step));
        return mayRest[(member.Index, spot)];
    }

    /// <summary>The robots that must move before a member can make a hop. The next call reuses the list.</summary>
    public List<PlannedRobot> BlockersOf(Member mover, Hop hop, Configuration configuration)
    {
        around.Effort.Spend(Effort.State + (Effort.Lane * members.Count));
        blockers.Clear();
        foreach (var robot in around.Met(hop))
        {
            if (robot != mover.Robot && !HasMoved(robot, configuration))
                blockers.Add(robot);
        }
        foreach (var member in members)
        {
            if (member.Index != mover.Index && configuration.MovedTo(member) is { } spot && hop.Meets(spot))
                blockers.Add(member.Robot);
        }
        foreach (var zone in hop.Entered)
            AddSurplus(zone, mover, configuration);
        return blockers;
    }

    private bool HasMoved(PlannedRobot robot, Configuration configuration) =>
        byRobot.TryGetValue(robot, out var member) && configuration.MovedTo(member) is not null;

    /// <summary>Adds as many of the robots in a zone as must leave it to make room for one more.</summary>
    private void AddSurplus(Zone zone, Member mover, Configuration configuration)
    {
        var stayed = around.ResidentsOf(zone).Where(robot => !HasMoved(robot, configuration));
        var came = members.Where(member => configuration.MovedTo(member)?.Zones.Contains(zone) == true);
        var inside = stayed.Concat(came.Select(member => member.Robot)).Where(robot => robot != mover.Robot).ToList();
        blockers.AddRange(inside.OrderBy(robot => robot.Condition.IsHeld)
            .Take(inside.Count + 1 - zone.Capacity!.Value));
    }

    private (HopGraph Graph, int Kind) GraphOf(PlannedRobot robot, CostToGo? toGo)
    {
        if (IsFine && robot.Terrain.Drawn is null)
            return (new FineHops(robot, toGo, around), members.Count);
        if (toGo is not null)
            return (new LaneHops(robot.Graph, toGo, around), members.Count);
        if (!shared.ContainsKey(robot.Graph))
            shared[robot.Graph] = (new LaneHops(robot.Graph, null, around), members.Count);
        return shared[robot.Graph];
    }
}
