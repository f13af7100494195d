using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Timetables;
using MaCbs.Search;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>Routes for the members of a meta-agent, not yet booked, and the search that found them.</summary>
internal sealed record JointPlan(List<(PlannedRobot Robot, TimedRoute Route)> Routes, PlanningStep Step);

/// <summary>
/// Plans one meta-agent, in slices of work: first with the optimal solver, then with the complete search on the lanes,
/// and if they have no solution, on fine lattices. Its moves begin at the ends of the routes and come after all that is
/// booked near them, so they always fit the timetable. Later improvements take out the waiting.
/// </summary>
internal sealed class CoupledSearch
{
    private const int BytesPerConfiguration = 400;
    private const int MostConfigurations = 500_000;

    // The lattices are too large to exhaust. A goal is rejected once they have had so many times time_limit.
    private const int TimeLimitsOffLanes = 3;

    // A robot that only returns to its place often cannot, as on a full loop, and nobody waits for it.
    private const long MostForReturning = 60 * Effort.Millisecond;

    private readonly Traffic traffic;
    private readonly Surroundings around;
    private readonly MetaAgent forLead;
    private readonly ConfigurationSearch onLanes;
    private readonly ConfigurationSearch offLanes;
    private readonly long timeLimit;
    private MetaAgent? forAll;

    /// <param name="members">The first is the lead, which must get to its place.</param>
    public CoupledSearch(List<PlannedRobot> members, Surroundings around, RouteFinder finder, SearchOptions options)
    {
        this.around = around;
        traffic = finder.Traffic;
        var lead = members[0];

        forLead = new MetaAgent(around, finder, finder.Costs, MustEndAtPlace);
        var fine = new MetaAgent(around, finder, finder.Costs, MustEndAtPlace) { IsFine = true };
        forAll = new MetaAgent(around, finder, finder.Costs, robot => robot == lead || Seeks(robot));
        foreach (var robot in members)
            forAll.Merge(robot);
        forLead.Merge(lead);
        fine.Merge(lead);
        var most = Math.Min(MostConfigurations, ((long)options.MemoryLimitMegabytes << 20) / BytesPerConfiguration);
        onLanes = new ConfigurationSearch(forLead, lead.Failures, (int)most);
        offLanes = new ConfigurationSearch(fine, lead.Failures, (int)most);
        timeLimit = Math.Min(Effort.Of(options.TimeLimit), lead.HasGoal ? long.MaxValue : MostForReturning);

        // A robot that only returns to its place may not oust one that is at its own, or the two would take turns for
        // ever.
        bool MustEndAtPlace(PlannedRobot robot) => robot == lead || (!lead.HasGoal && EndsAtPlace(robot));

        bool Seeks(PlannedRobot robot) =>
            lead.HasGoal ? robot is { HasGoal: true, IsQueueing: false, IsServed: false } : EndsAtPlace(robot);
    }

    /// <summary>Whether the robots that it knows of still stand as it found them.</summary>
    public bool IsCurrent => !IsOvertaken && around.HasNobodyMoved && (around.HasSameHolds || HasGivenUpReturning);

    /// <summary>Whether nothing will come of it while they do.</summary>
    public bool IsExhausted => onLanes.IsExhausted && !GoesOffLanes;

    /// <summary>Whether it has had less than time_limit, and may still find a plan.</summary>
    public bool IsInHurry => !IsExhausted && (Spent < timeLimit || onLanes.IsExhausted) && IsCurrent;

    /// <summary>
    /// Whether it has shown that no moves on the lanes take the lead to its place, and has found none off them.
    /// </summary>
    public bool HasProvenNoWay => IsExhausted && !around.HasMetHeldRobot && around.Closed.Count == 0;

    public IEnumerable<PlannedRobot> Robots => forLead.Members.Select(member => member.Robot);

    private PlannedRobot Lead => forLead.Members[0].Robot;

    /// <summary>The work of all its slices.</summary>
    private long Spent { get; set; }

    private long SpentOffLanes { get; set; }

    // The lanes may take too long to exhaust, so the lattices begin to share the work halfway to time_limit. They are
    // not worth it to a robot that can wait for a held one.
    private bool GoesOffLanes => (onLanes.IsExhausted || Spent > timeLimit / 2)
        && !offLanes.IsExhausted && SpentOffLanes < TimeLimitsOffLanes * timeLimit
        && Lead.HasGoal && !around.HasMetHeldRobot;

    // That more robots are held is no reason to try again.
    private bool HasGivenUpReturning => !Lead.HasGoal && Spent >= timeLimit && !around.HasMetHeldRobot;

    private bool IsOvertaken { get; set; }

    /// <summary>Null if this slice of work has found none.</summary>
    public JointPlan? Run(MetaAgentSolver solver, long slice)
    {
        var began = around.Effort.Spent;
        var half = began + (slice / 2);
        var end = began + slice;
        var plan = RunOptimal(solver, half) ?? Timed(onLanes.Run(GoesOffLanes ? half : end)) ?? RunOffLanes(end);
        Spent += around.Effort.Spent - began;
        return plan;
    }

    private static bool EndsAtPlace(PlannedRobot robot) =>
        !robot.IsAimless && robot.Model.IsAt(robot.Route.Stops[^1].Pose, robot.Place);

    private static TimedRoute Labelled(PlannedRobot robot) =>
        EndsAtPlace(robot) && !robot.IsQueueing && !(robot.HasGoal && robot.IsServed)
            ? robot.Route with { Target = robot.Target, PlaceIndex = robot.Route.Last }
            : robot.Route;

    private JointPlan? RunOptimal(MetaAgentSolver solver, long limit)
    {
        if (forAll is not { } meta)
            return null;
        forAll = null;
        var solution = new OptimalSearch(meta).Run(solver, limit);
        return solution is null || meta.HasGridlock(solution) ? null : Timed(solution, PlanningStep.OptimalSolver);
    }

    private JointPlan? RunOffLanes(long limit)
    {
        var began = around.Effort.Spent;
        var plan = GoesOffLanes ? Timed(offLanes.Run(limit)) : null;
        SpentOffLanes += around.Effort.Spent - began;
        return plan;
    }

    /// <summary>The routes with a solution's hops in their order, each as soon as its space is free.</summary>
    private JointPlan? Timed(Configuration? solution, PlanningStep step = PlanningStep.CompleteSearch)
    {
        if (solution is null)
            return null;
        using var trial = traffic.BeginTrial();
        trial.Book(Lead, Lead.Route);
        foreach (var (member, hop) in solution.Hops())
            traffic.Append(trial, member.Robot, MotionsOf(member.Robot, hop));

        // A robot may have come to rest in the way since an earlier slice.
        IsOvertaken = trial.Before.Any(each => traffic.ConflictsOf(each.Robot, each.Route.Last).Count > 0);
        return IsOvertaken
            ? null : new JointPlan([.. trial.Before.Select(each => (each.Robot, Labelled(each.Robot)))], step);
    }

    private List<Motion> MotionsOf(PlannedRobot robot, Hop hop)
    {
        var slots = traffic.SlotsOf(robot, robot.Route.Stops[^1].Motion);
        return [.. hop.Steps.Select(step => robot.Terrain.MotionOf(step.Curve, step.Speed, slots, step.EndsAtPlace))];
    }
}
