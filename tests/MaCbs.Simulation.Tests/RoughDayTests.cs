using System.Collections.Concurrent;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Simulation.Tests;

/// <summary>Seeded fleets that share places, with every kind of mishap. scripts/prove-seeds runs many more.</summary>
public class RoughDayTests
{
    [Fact]
    public void Every_goal_is_reached_with_no_contact()
    {
        var first = Setting("MACBS_FIRST_SEED", 0);
        var count = Setting("MACBS_SEEDS", 60);
        var failures = new ConcurrentBag<string>();
        var closest = new ConcurrentBag<double>();
        var goals = 0;

        Parallel.For(first, first + count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            var day = new RoughDay(seed);
            var run = day.Run();
            Interlocked.Add(ref goals, run.Script.GoalsReached);
            closest.Add(run.Watch.ClosestApproach.Value);
            var states = run.Fleet.Reports.Select(report => $"{report.Robot} {report.State} {report.Reason}");
            if (!run.Succeeded || !day.IsEverybodyHome(run))
                failures.Add($"seed {seed}: {run.Watch.Contacts} contacts, at {run.Fleet.Time:0} s {string.Join("; ", states)}");
        });

        Console.WriteLine($"{count} seeds, {goals} goals, {failures.Count} failures, closest approach {closest.Min():0.000} m");
        Assert.True(failures.IsEmpty, string.Join('\n', failures.Take(12)));
        Assert.True(goals > 6 * count);
    }

    [Fact]
    public void Mixed_fleets_under_zones_reach_every_goal_and_break_no_rule()
    {
        var first = Setting("MACBS_FIRST_SEED", 0);
        var count = Setting("MACBS_SEEDS", 120) / 5;
        var failures = new ConcurrentBag<string>();
        var referees = new ConcurrentBag<Referee>();
        var goals = 0;

        Parallel.For(first, first + count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            var day = new SiteDay(seed);
            var run = day.Run();
            Interlocked.Add(ref goals, run.Script.GoalsReached);
            referees.Add(day.Referee);
            var states = run.Fleet.Reports.Select(report => $"{report.Robot} {report.State} {report.Reason}");
            if (!run.Succeeded || day.Referee.Faults.Count > 0 || (day.Referee.SecondsWaited > 0 && !day.HasMeddler))
                failures.Add($"seed {seed}: waited {day.Referee.SecondsWaited:0.0} s, {string.Join(", ", day.Referee.Faults.Take(2))} at {run.Fleet.Time:0} s {string.Join("; ", states)}");
        });

        Console.WriteLine($"{count} site seeds, {goals} goals, {failures.Count} failures, {referees.Sum(each => each.MetresReversed):0} m reversed");
        Assert.True(failures.IsEmpty, string.Join('\n', failures.Take(30)));
        Assert.Contains(referees, referee => referee.MetresReversed > 1);
    }

    [Fact]
    public void A_tug_that_drives_along_the_y_axis_keeps_clear_of_one_that_stands_askew()
    {
        var day = new SiteDay(1019);

        Assert.True(day.Run().Succeeded);
        Assert.Empty(day.Referee.Faults);
    }

    [Fact]
    public void The_days_have_queues_and_meta_agents()
    {
        var queues = 0;
        var merges = 0;
        for (var seed = 0; seed < 24; seed++)
        {
            new RoughDay(seed).Run(fleet =>
            {
                queues += fleet.Reports.Count(report => report.State == RobotState.Pending && report.Reason.Contains("taken by"));
                merges += fleet.LastSearch?.Statistics.Merges ?? 0;
            });
        }

        Assert.True(queues > 0 && merges > 0, $"{queues} frames in a queue, {merges} after a merge");
    }

    [Fact]
    public void Two_robots_that_would_each_brush_past_the_other_are_in_conflict()
    {
        static TrackedRobot Leaving(Point from, Point to, double at)
        {
            var robot = new TrackedRobot("robot");
            var motion = new Motion(Curve.Line(new Segment(from, to), Gear.Forward), robot.Model.Type);
            var route = new TimedRoute(0, [new Stop(motion.Start, 0, at), new Stop(motion, at + 1, double.PositiveInfinity)]);
            new Booking.Timetable<TrackedRobot>(0.3).Book(robot, route, 0);
            return robot;
        }

        var first = Leaving(new(5.4, 1.7), new(5.4, 2.45), at: 1);

        Assert.Equal(Precedence.Conflict, first.Against(0, Leaving(new(5.973, 2.18), new(5.312, 2.315), at: 9), 0));
        Assert.Equal(Precedence.Mine, first.Against(0, Leaving(new(6.2, 2.45), new(5.4, 2.45), at: 9), 0));
    }

    [Fact]
    public void A_seed_repeats_its_run()
    {
        List<Pose> Track()
        {
            List<Pose> poses = [];
            new RoughDay(28).Run(fleet => poses.AddRange(fleet.Poses));
            return poses;
        }

        Assert.Equal(Track(), Track());
    }

    private static int Setting(string name, int usual) => int.TryParse(Environment.GetEnvironmentVariable(name), out var value) ? value : usual;
}
