using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Planning;

namespace MaCbs.Fleet.Execution;

/// <summary>
/// Decides when a round of planning is due, puts its routes in force, and keeps the record of what it did.
/// </summary>
internal sealed class PlanningRounds(OrderedDictionary<string, TrackedRobot> robots)
{
    // The forecast is renewed, and routes are improved, this often. A large fleet's is renewed less often.
    private const double SecondsBetweenRounds = 0.25;
    private const double SecondsPerRobot = 0.001;
    private const double MostSecondsBetweenRounds = 2;

    private LivePlanner? live;
    private PlanRequest? running;
    private bool hasMore;
    private double forecastAt = double.NegativeInfinity;

    public bool IsRunning => running is not null;

    /// <summary>
    /// Of the last round that served a goal, and whose routes for its goals and meta-agents all took effect.
    /// </summary>
    public SearchReport? LastSearch { get; private set; }

    public GoalsServed GoalsServed { get; private set; }

    private IEnumerable<TrackedRobot> Placed => robots.Values.Where(robot => robot.IsBooked);

    /// <summary>Makes a round due, since space has come free or been closed.</summary>
    public void AskForRound() => hasMore = true;

    /// <summary>Drops all that the planner has learnt, and the result of a round that is running.</summary>
    public void ForgetPlanner() => live = null;

    public bool IsDue(IReadOnlySet<string> closed, double now) =>
        !IsRunning && (hasMore || NeedsRoutes() || (IsForecastOld(now) && !AreAllDone(closed)));

    /// <param name="routes">Those in force, which get a fresh forecast first.</param>
    /// <param name="horizon">Says whether this fleet is large.</param>
    /// <param name="newPlanner">Called where there is no planner yet for a fleet of this size.</param>
    /// <param name="queueOrder">Who gets a wanted place first.</param>
    /// <param name="closed">The zones that are closed.</param>
    /// <param name="now">The coordinator's seconds.</param>
    public PlanRequest Begin(
        Routes routes, Horizon horizon, Func<Horizon?, LivePlanner> newPlanner, QueueOrder queueOrder, IReadOnlySet<string> closed, double now)
    {
        if (IsForecastOld(now) || SecondsPerRobot * robots.Count < SecondsBetweenRounds)
        {
            routes.Refresh(Placed, now);
            forecastAt = now;
        }

        // A floor stays large while lifts take robots off it and back, since a new planner has all to learn again.
        var isLarge = robots.Count >= horizon.LeastRobots;
        if (live is null || (live.Horizon is null && isLarge))
            live = newPlanner(isLarge ? horizon : null);
        var snapshots = Placed.ToList().ConvertAll(robot => robot.Snapshot(now));
        running = new PlanRequest(live, new FleetSnapshot(now, snapshots, queueOrder) { Closed = closed });
        return running;
    }

    /// <summary>Takes the result of the running round. A change that the fleet has overtaken is dropped.</summary>
    public void Complete(FleetUpdate update, Routes routes, IReadOnlySet<string> closed, double now)
    {
        var request = running ?? throw new InvalidOperationException("no round is running");
        running = null;
        hasMore = update.HasMore || request.Snapshot.Closed != closed;
        if (request.Planner != live)
            return;
        var isReportTrue = true;
        foreach (var change in update.Changes)
        {
            var isInForce = TryPutInForce(change, routes, closed);
            if (isInForce)
                CountGoals(change);
            else if (IsReported(change, update))
                isReportTrue = false;
        }
        if (isReportTrue && update.Search is not null)
            LastSearch = update.Search;
        foreach (var robot in Placed)
        {
            robot.TakeRefusal(update.Refusals.GetValueOrDefault(robot.Name), now);
            routes.SettleRest(robot, now);
            robot.NoteArrival(now);
        }
    }

    /// <summary>Ends the running round without a result.</summary>
    public void Abandon()
    {
        running = null;
        ForgetPlanner();
    }

    /// <summary>Whether the round's report counts a change, as a merge or in its costs.</summary>
    private static bool IsReported(RouteChange change, FleetUpdate update) =>
        change.Step is PlanningStep.OptimalSolver or PlanningStep.CompleteSearch
        || change.Routes.Any(each => update.Served.Contains(each.Robot));

    private bool NeedsRoutes()
    {
        foreach (var robot in robots.Values)
        {
            if (robot is { IsBooked: true, NeedsRoute: true })
                return true;
        }

        return false;
    }

    private bool AreAllDone(IReadOnlySet<string> closed) => Placed.All(robot => robot.IsDone(closed));

    private bool IsForecastOld(double now) =>
        now - forecastAt >= Math.Clamp(SecondsPerRobot * robots.Count, SecondsBetweenRounds, MostSecondsBetweenRounds);

    private bool TryPutInForce(RouteChange change, Routes routes, IReadOnlySet<string> closed) =>
        change.Routes.All(each => robots.ContainsKey(each.Robot))
        && routes.TryReplace([.. change.Routes.Select(each => (robots[each.Robot], each.Route))], closed);

    private void CountGoals(RouteChange change)
    {
        foreach (var (name, _) in change.Routes)
        {
            if (robots[name] is not { Leg: { IsLive: true, WasServed: false } goal, IsOnCourse: true })
                continue;
            goal.NoteServed();
            GoalsServed = GoalsServed.WithOneMore(change.Step);
        }
    }
}
