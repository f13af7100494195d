using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;

namespace MaCbs.Fleet.Planning;

/// <summary>
/// Large neighbourhood search (Li et al. 2021) while the robots drive: it spends spare work on the routes that are most
/// delayed, with those that cross them, from fresh forecasts.
/// </summary>
internal sealed class NeighbourhoodSearch(PlanningContext context)
{
    private const long TreeBudget = 6 * Effort.Millisecond;

    // A robot whose first tree has taken this long gets no second, which keeps the round short.
    private const long SlowTree = 20 * Effort.Millisecond;
    private const int MostLoose = 3;
    private const double LeastGain = 0.3;

    // Work is earned as time passes: so much for each robot and second, up to a share of one core.
    private const double EarnedPerRobot = 0.8 * Effort.Millisecond;
    private const double LeastEarned = 10 * Effort.Millisecond;
    private const double MostEarned = 100 * Effort.Millisecond;

    // Stages are planned again every few seconds in any case.
    private const double EarnedPerRobotInStages = 0.05 * Effort.Millisecond;
    private const double MostEarnedInStages = 50 * Effort.Millisecond;
    private const double SecondsSaved = 5;

    private readonly Random random = new(1);
    private double credit;
    private double? creditedAt;

    /// <summary>Improves routes until the work earned, or that allowed in this round, is spent.</summary>
    public void Run(long budget)
    {
        var (perRobot, most) = context.Stages.AreUsed ? (EarnedPerRobotInStages, MostEarnedInStages) : (EarnedPerRobot, MostEarned);
        var rate = Math.Clamp(perRobot * context.Fleet.Count, LeastEarned, most);
        credit = Math.Min(SecondsSaved * rate, credit + (rate * (context.Now - creditedAt ?? SecondsSaved)));
        creditedAt = context.Now;
        if (credit <= 0 || budget <= 0)
            return;
        var began = context.Effort.Spent;
        var candidates = context.Fleet.Select(robot => (Robot: robot, Promise: Promise(robot))).Where(each => each.Promise >= 1);
        foreach (var (robot, _) in candidates.OrderByDescending(each => each.Promise).ToList())
        {
            if (context.Effort.Spent - began >= Math.Min(credit, budget))
                break;
            Improve(robot);
        }
        credit -= context.Effort.Spent - began;
    }

    private bool IsBoundForGoal(PlannedRobot robot) =>
        robot.HasGoal && context.Stages.IsOnCourse(robot, robot.Route) && !robot.IsQueueing;

    private double Delay(PlannedRobot robot) => robot.Route.PlaceIndex is { } place
        ? robot.Route[place].Arrival - context.Costs.EarliestArrival(robot, context.Now)
        : robot.PlaceTime(robot.Route) - robot.Route.Stage!.Value.Soonest;

    /// <summary>How much an attempt may be hoped to gain. It is not worth making below 1.</summary>
    private double Promise(PlannedRobot robot)
    {
        if (robot.IsAimless || robot.NeedsRoute)
            return 0;
        var rested = Math.Min(60, context.Now - robot.ImprovedAt) / Math.Pow(1.6, Math.Min(6, robot.IdleImprovements));
        if (!robot.HasGoal)
            return robot.LastReleased < robot.Route.Last ? rested : 0;
        if (robot.HasStage(robot.Route))
            return IsBoundForGoal(robot) ? PromiseOfStage(robot) : 0;
        if (!IsBoundForGoal(robot))
            return rested / (robot.QueueRank <= 1 ? 1 : 4);
        if (robot.Route.PlaceIndex == robot.LastReleased && !robot.Route.HasTail)
            return 0;
        var slipped = double.IsFinite(robot.ImprovedAt) ? Math.Max(0, robot.PlaceTime(robot.Route) - robot.ImprovedTo) : 0;

        // Every robot is looked at in each round, and a search of the floor for each would take minutes.
        var delay = context.Costs.LackRoomFor(robot) ? 0 : Math.Max(0, Delay(robot));
        return slipped + (rested * (1 + delay) / 6);
    }

    /// <summary>A stage is soon replaced anyway, so only a delay that no attempt has seen counts.</summary>
    private double PromiseOfStage(PlannedRobot robot) => double.IsFinite(robot.ImprovedAt)
        ? Math.Min(Delay(robot), robot.PlaceTime(robot.Route) - robot.ImprovedTo)
        : Delay(robot);

    private void Improve(PlannedRobot robot)
    {
        var isFresh = !double.IsFinite(robot.ImprovedAt);
        var queues = robot.HasGoal && !IsBoundForGoal(robot);
        var began = context.Effort.Spent;
        var hasGained = !isFresh && Resolve(robot, queues, []);
        var hasTime = context.Effort.Spent - began < SlowTree;
        if (hasTime && context.Uses(LiveTechniques.ConflictTree) && IsBoundForGoal(robot) && Delay(robot) > 1)
        {
            var crossing = Obstacles.Of(robot, context.Finder, context.Traffic).Crossing;
            while (crossing.Count > MostLoose)
                crossing.RemoveAt(Math.Max(random.Next(crossing.Count), random.Next(crossing.Count)));
            hasGained |= crossing.Count > 0 && Resolve(robot, queues, crossing);
        }
        robot.IdleImprovements = hasGained ? 0 : robot.IdleImprovements + 1;
        robot.ImprovedAt = context.Now;
        robot.ImprovedTo = IsBoundForGoal(robot) ? robot.PlaceTime(robot.Route) : 0;
    }

    private bool Resolve(PlannedRobot robot, bool queues, List<PlannedRobot> loose) =>
        context.Commit(context.Tree.Resolve(new(robot, queues, loose, queues ? 3 * LeastGain : LeastGain, TreeBudget)));
}
