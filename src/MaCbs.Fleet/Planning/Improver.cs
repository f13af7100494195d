namespace MaCbs.Fleet.Planning;

/// <summary>Spends spare work on the routes that are most delayed, from fresh forecasts.</summary>
internal sealed class Improver(Workbench bench)
{
    private const long KnotBudget = 6 * Effort.Millisecond;
    private const int MostLoose = 3;
    private const double LeastGain = 0.3;

    // Work is earned as time passes: so much for each robot and second, up to a share of one core.
    private const double EarnedPerRobot = 0.8 * Effort.Millisecond;
    private const double LeastEarned = 10 * Effort.Millisecond;
    private const double MostEarned = 100 * Effort.Millisecond;
    private const double SecondsSaved = 5;

    private readonly Random random = new(1);
    private double credit;
    private double? creditedAt;

    /// <summary>Improves routes until the work earned, or that allowed in this round, is spent.</summary>
    public void Run(long budget)
    {
        var rate = Math.Clamp(EarnedPerRobot * bench.Fleet.Count, LeastEarned, MostEarned);
        credit = Math.Min(SecondsSaved * rate, credit + (rate * (bench.Now - creditedAt ?? SecondsSaved)));
        creditedAt = bench.Now;
        if (credit <= 0 || budget <= 0)
            return;
        var began = bench.Effort.Spent;
        var candidates = bench.Fleet.Select(robot => (Robot: robot, Promise: Promise(robot))).Where(each => each.Promise >= 1);
        foreach (var (robot, _) in candidates.OrderByDescending(each => each.Promise).ToList())
        {
            if (bench.Effort.Spent - began >= Math.Min(credit, budget))
                break;
            Improve(robot);
        }
        credit -= bench.Effort.Spent - began;
    }

    private static bool IsBoundForGoal(Traveller robot) => robot.HasGoal && robot.IsServed && !robot.IsQueueing;

    private double Delay(Traveller robot) =>
        robot.Route[robot.Route.PlaceIndex!.Value].Arrival - bench.Costs.EarliestArrival(robot, bench.Now);

    /// <summary>How much an attempt may be hoped to gain. It is not worth making below 1.</summary>
    private double Promise(Traveller robot)
    {
        if (robot.IsAimless || robot.Route.Wish != robot.Wish)
            return 0;
        var rested = Math.Min(60, bench.Now - robot.ImprovedAt) / Math.Pow(1.6, Math.Min(6, robot.IdleImprovements));
        if (!robot.HasGoal)
            return robot.Fork < robot.Route.Last ? rested : 0;
        if (!IsBoundForGoal(robot))
            return rested / (robot.QueueRank <= 1 ? 1 : 4);
        if (robot.Route.PlaceIndex == robot.Fork && !robot.Route.HasTail)
            return 0;
        var slipped = double.IsFinite(robot.ImprovedAt) ? Math.Max(0, robot.PlaceTime(robot.Route) - robot.ImprovedTo) : 0;
        return slipped + (rested * (1 + Math.Max(0, Delay(robot))) / 6);
    }

    private void Improve(Traveller robot)
    {
        var isFresh = !double.IsFinite(robot.ImprovedAt);
        var queues = robot.HasGoal && !IsBoundForGoal(robot);
        var hasGained = !isFresh && Resolve(robot, queues, []);
        if (bench.Uses(LiveTechniques.ConflictTree) && IsBoundForGoal(robot) && Delay(robot) > 1)
        {
            var crossing = Obstacles.Of(robot, bench.Finder, bench.Traffic).Crossing;
            while (crossing.Count > MostLoose)
                crossing.RemoveAt(Math.Max(random.Next(crossing.Count), random.Next(crossing.Count)));
            hasGained |= crossing.Count > 0 && Resolve(robot, queues, crossing);
        }
        robot.IdleImprovements = hasGained ? 0 : robot.IdleImprovements + 1;
        robot.ImprovedAt = bench.Now;
        robot.ImprovedTo = IsBoundForGoal(robot) ? robot.PlaceTime(robot.Route) : 0;
    }

    private bool Resolve(Traveller robot, bool queues, List<Traveller> loose) =>
        bench.Commit(bench.Knots.Resolve(robot, queues, loose, queues ? 3 * LeastGain : LeastGain, KnotBudget));
}
