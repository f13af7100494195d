using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.MetaAgents;
using MaCbs.Fleet.Routing;
using MaCbs.Search;

namespace MaCbs.Fleet.Planning;

/// <summary>
/// Meta-Agent CBS (Sharon et al. 2012) for one robot of a running fleet: the conflict tree, the rule for merging, and
/// the coupled search of a meta-agent.
/// </summary>
internal sealed class MetaAgentCbs(PlanningContext context, SearchOptions options)
{
    private const long TreeBudget = 20 * Effort.Millisecond;
    private const long CoupledSlice = 20 * Effort.Millisecond;

    // After slow trees the slice shrinks, so that the whole attempt keeps within its share of a round.
    private const long AttemptBudget = 55 * Effort.Millisecond;
    private const long LeastSlice = 4 * Effort.Millisecond;
    private const int MostLoose = 4;
    private const int AutoMergeBound = 2;
    private const double LeastGain = 0.5;

    // Robots that have stood this long, or failed this often, will not sort themselves out. They are merged whatever
    // merge_bound says.
    private const double SecondsToDeadlock = 3;
    private const int FailuresToDeadlock = 6;

    private readonly long began = context.Effort.Spent;

    /// <summary>Whether the robot now has a route to its place. If not, its refusal says why.</summary>
    public bool SeekPlace(PlannedRobot robot)
    {
        // A knot that has not changed needs no new tree.
        if (IsInHurry(robot))
            return PlanJointly(robot);

        // The conflict tree: first with every other route as it stands, and then with those that cross this one loose.
        if (SearchTree(robot, queues: false, []))
            return true;
        var isOnGraph = double.IsFinite(context.Finder.LowerBound(robot));
        if (!isOnGraph && WallsForbid(robot) is { } fault)
            return LeaveLanesOrRefuse(robot, fault);
        var obstacles = Obstacles.Of(robot, context.Finder, context.Traffic);
        if (obstacles.Crossing is not [] && context.Uses(LiveTechniques.ConflictTree)
            && SearchTree(robot, queues: false, [.. obstacles.Crossing.Take(MostLoose)]))
            return true;
        if (robot.HasGoal && isOnGraph)
            SearchTree(robot, queues: true, []);
        Refuse(robot, Hindrance.Blocked, "the way is blocked", obstacles.Standing);

        // The rule for merging, and the coupled search.
        var members = Merge(robot, obstacles.Standing);
        var isMerged = members.Count > 1 || !isOnGraph || IsDeadlocked(robot, obstacles.Standing);
        if (!isMerged || robot.Condition.IsHeld || !context.Uses(LiveTechniques.Merging))
            return false;
        if (context.Knots.GetValueOrDefault(robot) is not { IsCurrent: true })
            context.Knots[robot] = new CoupledSearch(members, NewSurroundings(), context.Finder, options);
        return (robot.HasGoal || IsInHurry(robot)) && PlanJointly(robot);
    }

    /// <summary>Whether it has found, and booked, better routes.</summary>
    public bool SearchTree(PlannedRobot robot, bool queues, IReadOnlyList<PlannedRobot> loose)
    {
        // The trees for one robot share a budget, so that a hard case keeps nobody else waiting.
        var budget = TreeBudget - (context.Effort.Spent - began);
        var request = new TreeRequest(robot, queues, loose, LeastGain, budget)
        {
            Conflicts = queues ? null : context.Conflicts,
        };
        return context.Commit(context.Tree.Resolve(request));
    }

    /// <summary>
    /// Whether a robot's coupled search has had less than time_limit. After that one for a goal goes on at leisure, and
    /// a robot that only returns to its place stays where it is.
    /// </summary>
    public bool IsInHurry(PlannedRobot robot) =>
        context.Knots.GetValueOrDefault(robot) is { IsInHurry: true };

    /// <summary>
    /// The robot, and those whose conflicts with it, or with those merged so far, have passed the bound.
    /// </summary>
    private List<PlannedRobot> Merge(PlannedRobot robot, List<PlannedRobot> blockers)
    {
        var movable = blockers.FindAll(other => !other.Condition.IsHeld);
        movable.ForEach(other => context.Conflicts.Count(robot, other));
        var bound = options.MergeBound.Conflicts ?? AutoMergeBound;
        if (IsDeadlocked(robot, blockers))
            return context.Conflicts.Merge([robot, .. movable], bound);

        // A robot that is about to leave its place will clear the way unasked.
        var willClear = blockers.Exists(other => other is { IsServed: true, StaysBriefly: true, IsQueueing: false });
        return willClear ? [robot] : context.Conflicts.Merge([robot], bound);
    }

    private bool PlanJointly(PlannedRobot robot)
    {
        var knot = context.Knots[robot];
        var slice = Math.Clamp(AttemptBudget - (context.Effort.Spent - began), LeastSlice, CoupledSlice);
        if (knot.Run(options.Solver, slice) is { } plan)
        {
            context.Commit(plan.Routes, plan.Step);
            context.Effort.NoteMetaAgent(plan.Routes.Count);
            return true;
        }
        if (robot.HasGoal && knot.HasProvenNoWay && knot.Robots.All(HasStood))
            Refuse(robot, Hindrance.Rejected, Router.NoRoomToPass, []);
        return false;
    }

    /// <summary>
    /// The lanes may miss a way out of a nook, so the fine lattice gets one slice before a goal is rejected.
    /// </summary>
    private bool LeaveLanesOrRefuse(PlannedRobot robot, string fault)
    {
        if (robot.HasGoal && context.Uses(LiveTechniques.Merging))
        {
            context.Knots[robot] = new CoupledSearch([robot], NewSurroundings(), context.Finder, options);
            if (PlanJointly(robot))
                return true;
            context.ForgetKnot(robot);
        }
        Refuse(robot, robot.HasGoal ? Hindrance.Rejected : Hindrance.Blocked, fault, []);
        return false;
    }

    private static bool IsDeadlocked(PlannedRobot robot, List<PlannedRobot> blockers) =>
        robot.Failures >= FailuresToDeadlock
            || blockers.Append(robot).All(each => HasStood(each) || each.Condition.IsHeld);

    private static bool HasStood(PlannedRobot robot) => robot.Condition.StandingFor >= SecondsToDeadlock;

    private Surroundings NewSurroundings() => new(context.Fleet, context.Traffic, context.Costs, context.Effort);

    private string? WallsForbid(PlannedRobot robot)
    {
        context.Effort.Spend(robot.Graph.Count * Effort.Lane);
        return Obstruction.OnTheWay(robot.Name, robot.Route[robot.LastReleased].Pose, robot.Place, robot.Terrain);
    }

    private void Refuse(PlannedRobot robot, Hindrance hindrance, string reason, List<PlannedRobot> blockers) =>
        context.Refuse(robot, new Refusal(robot.Target, hindrance, reason, [.. blockers.Select(other => other.Name).Distinct()]));
}
