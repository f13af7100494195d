using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Tests;

/// <summary><see cref="SafeIntervalSearch"/> against a search in time steps on the same moves.</summary>
public class SafeIntervalSearchTests
{
    private const double Tick = 0.5;
    private const double Horizon = 45;

    // The search takes two costs as equal if they are within a millisecond, at each move.
    private const double Rounding = 0.03;

    [Fact]
    public void Its_route_is_valid_and_no_dearer_than_any_in_time_steps()
    {
        var delayed = 0;
        for (var seed = 0; seed < 30; seed++)
        {
            var context = Crowd.Loaded(seed);
            var robot = context.Fleet[0];
            context.Fleet.ForEach(each => each.Stance = Stance.Firm);
            foreach (var other in context.Fleet.Skip(1))
                context.Traffic.Book(other, context.Finder.ToPlace(other, double.PositiveInfinity) ?? other.Route);
            List<Occupation> taken = [.. context.Fleet.Skip(1).SelectMany(other => Occupation.Of(other.Route))];

            var ending = Search(robot, context);

            var inSteps = InTimeSteps(robot, MovesOf(robot, context), taken);
            Assert.True((ending?.Cost ?? double.PositiveInfinity) <= inSteps + Rounding,
                $"seed {seed}: {ending} > {inSteps}");
            if (ending is null)
                continue;
            var leaving = double.PositiveInfinity;
            for (var visit = ending.Last; visit.Parent is not null; visit = visit.Parent)
            {
                Assert.True(visit.Entry >= Ready(robot, visit.Parent, visit.Step) - 1e-9);
                Assert.Equal(visit.Entry + visit.Step.Seconds, visit.Arrival, 1e-9);
                Assert.True(IsFree(In(visit.Step.Motion, taken), visit.Entry, visit.Arrival), $"seed {seed}");
                Assert.True(IsFree(In(visit.Step.Motion.End, taken), visit.Arrival, leaving), $"seed {seed}");
                leaving = visit.Entry;
            }
            delayed += double.IsFinite(inSteps) && ending.Cost > context.Finder.LowerBound(robot) + 1 ? 1 : 0;
        }

        Assert.True(delayed >= 3, $"only {delayed} robots met another");
    }

    private static Successors MovesOf(PlannedRobot robot, PlanningContext context)
    {
        var maker = new StepMaker(robot.Graph, ZoneRules.NoZones, _ => default);
        return new Successors(maker, robot.Route[0].Pose, context.Costs.Of(robot), mayEnter: true);
    }

    private static Visit StartOf(PlannedRobot robot)
    {
        var standing = new Step(robot.Route[0].Motion, robot.Route[0].Heading, Gear.Forward);
        return new Visit(standing, null, double.NegativeInfinity, 0, 0) { HasStopped = true };
    }

    private static double Settled(PlannedRobot robot, Visit visit) =>
        visit.Arrival + robot.Model.Settle(visit.Step.Heading, robot.Place);

    private static Ending Search(PlannedRobot robot, PlanningContext context)
    {
        var search = new SafeIntervalSearch(robot, MovesOf(robot, context), context.Traffic, context.Effort);
        var place = new Destination((visit, _) =>
            visit.Step.EndsAtPlace && visit.RestToll == 0 ? new Ending(visit, Settled(robot, visit)) : null);
        return search.Run(StartOf(robot), place, 1, double.PositiveInfinity, 1000 * Effort.Millisecond);
    }

    private static double Ready(PlannedRobot robot, Visit visit, Step next) => visit.Parent is null
        ? robot.Model.Aim(visit.Step.Heading, next.Heading, next.Gear)
        : visit.Arrival + robot.Model.Pause(visit.Step.Heading, visit.Step.Gear, next.Heading, next.Gear);

    private static List<Occupation> In(Motions.Motion motion, List<Occupation> taken) =>
        taken.FindAll(each => motion.ConflictsWith(each.Motion));

    private static bool IsFree(List<Occupation> taken, double from, double to) =>
        !taken.Exists(each => each.IsDuring(from, to));

    /// <summary>
    /// A robot goes on at once or at any later tick. Of the arrivals by one move within a tick, the first is kept.
    /// </summary>
    private static double InTimeSteps(PlannedRobot robot, Successors moves, List<Occupation> taken)
    {
        var open = new PriorityQueue<Visit, double>([(StartOf(robot), 0)]);
        HashSet<(Step, int)> seen = [];
        Dictionary<Step, (List<Occupation> OnTheWay, List<Occupation> AtEnd)> near = [];
        var best = double.PositiveInfinity;
        while (open.TryDequeue(out var visit, out var least) && least < Math.Min(best, Horizon))
        {
            var atEnd = Near(visit.Step).AtEnd;
            if (visit.Step.EndsAtPlace && IsFree(atEnd, visit.Arrival, double.PositiveInfinity))
                best = Math.Min(best, Settled(robot, visit));
            var nextSteps = visit.Parent is null ? moves.Departures(new Effort()) : [];
            if (visit.Parent is not null)
                moves.After(visit.Step, nextSteps);
            foreach (var next in nextSteps)
            {
                var entry = Ready(robot, visit, next);
                var toGo = robot.Model.Cruise(next.Way.To.DistanceTo(robot.Place.Position));
                for (; entry < Horizon
                    && IsFree(atEnd, visit.Arrival, entry); entry = Tick * (Math.Floor(entry / Tick) + 1))
                {
                    var arrival = entry + next.Seconds;
                    var state = (next, (int)(arrival / Tick));
                    if (seen.Contains(state) && entry % Tick == 0 && entry > Ready(robot, visit, next) + Tick)
                        break;
                    if (seen.Contains(state) || !IsFree(Near(next).OnTheWay, entry, arrival))
                        continue;
                    seen.Add(state);
                    open.Enqueue(new Visit(next, visit, entry, arrival, 0), arrival + toGo);
                }
            }
        }
        return best;

        (List<Occupation> OnTheWay, List<Occupation> AtEnd) Near(Step step)
        {
            if (!near.ContainsKey(step))
                near[step] = (In(step.Motion, taken), In(step.Motion.End, taken));
            return near[step];
        }
    }
}
