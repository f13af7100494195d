using System.Collections.Concurrent;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Simulation.Tests;

/// <summary>Seeded fleets that share places, with every kind of mishap. scripts/prove-seeds runs many more.</summary>
public class RoughDayTests
{
    [Fact]
    public void Every_goal_is_reached_with_no_contact()
    {
        var (referees, goals) = Prove(seed => new RoughDay(seed), percent: 20, usual: 60);

        Assert.True(goals > 6 * referees.Count);
    }

    [Fact]
    public void Mixed_fleets_under_zones_reach_every_goal_and_break_no_rule()
    {
        var (referees, _) = Prove(seed => new SiteDay(seed), percent: 5, usual: 24);

        Assert.Contains(referees, referee => referee.MetresReversed > 1);
    }

    [Fact]
    public void Fleets_that_are_in_their_own_way_reach_every_goal_and_break_no_rule() =>
        Prove(seed => new KnotDay(seed), percent: 15, usual: 36);

    [Fact]
    public void Every_goal_that_an_exhaustive_search_reaches_is_reached() =>
        Prove(seed => new TileDay(seed), percent: 13, usual: 100);

    [Fact]
    public void Steered_vehicles_among_other_robots_reach_every_goal_and_break_no_rule() =>
        Prove(seed => new SteeredDay(seed), percent: 5, usual: 16);

    [Fact]
    public void Fleets_on_drawn_layouts_reach_every_goal_and_keep_to_their_edges() =>
        Prove(seed => new LayoutDay(seed), percent: 15, usual: 32);

    [Fact]
    public void Fleets_in_failing_buildings_do_every_job_and_are_never_in_a_shaft_or_a_closing_door() =>
        Prove(seed => new BuildingDay(seed), percent: 15, usual: 16);

    [Fact]
    public void Robots_with_unusual_limits_reach_every_goal_and_break_no_rule() =>
        Prove(seed => new OddDay(seed), percent: 2, usual: 6);

    [Fact]
    public void Fleets_of_every_kind_reach_every_goal_in_stages_and_break_no_rule() =>
        Prove(InStages, percent: 10, usual: 28);

    [Theory]
    [InlineData(216, "the planner restarts while a disc stands on an edge that allows no rotation")]
    [InlineData(1155, "a truck is paused just after a cusp")]
    [InlineData(338, "a disc would queue face to face with another, on an edge that allows no rotation")]
    [InlineData(353, "a disc would queue on a one-way lane where the outline before it needs the room to turn")]
    [InlineData(461, "an outline stalls just short of a turn, and seems to be past it")]
    [InlineData(489, "a disc would wait on a one-way lane behind an outline that waits at a corner")]
    [InlineData(656, "an idle line-guided vehicle would return to where it once braked, between two nodes")]
    [InlineData(1005, "an outline brakes just short of a vertex, and is seen a little beside its lane")]
    [InlineData(1009, "an outline brakes just short of a junction, and is seen a little beside its lane")]
    [InlineData(1086, "a disc that has just turned back is paused, and overruns its stop")]
    [InlineData(1112, "an outline stalls just short of a turn, gets a new revision, and takes itself to be past it")]
    [InlineData(1489, "an outline brakes at a corner, and the route of the disc behind it is cut too close")]
    public void A_day_on_a_layout_that_once_went_wrong_goes_well(int seed, string trouble)
    {
        var day = new LayoutDay(seed);

        Assert.True(!day.FaultsOf(day.Run()).Any(), trouble);
    }

    [Theory]
    [InlineData(460, "a door is let go while it is silent")]
    [InlineData(1391, "a robot is seen just off its route before an outage, and again after it")]
    public void A_day_in_a_building_that_once_went_wrong_goes_well(int seed, string trouble)
    {
        var day = new BuildingDay(seed);

        Assert.True(!day.FaultsOf(day.Run()).Any(), trouble);
    }

    [Fact]
    public void An_outline_that_is_told_too_late_to_stop_before_a_short_turn_does_not_turn_back()
    {
        var day = new SteeredDay(215);

        Assert.Empty(day.FaultsOf(day.Run()));
    }

    [Theory]
    [InlineData(91, "a disc gathers speed faster than it can mend its heading")]
    [InlineData(95, "an outline is paused just before the end of a turn")]
    public void A_robot_with_unusual_limits_stays_in_its_space(int seed, string trouble)
    {
        var day = new OddDay(seed);

        Assert.True(!day.FaultsOf(day.Run()).Any(), trouble);
    }

    [Theory]
    [InlineData(9, "an idle robot brakes on another's goal")]
    [InlineData(26, "an outline is told to stop before a turn that it has made")]
    [InlineData(33, "a convoy must move on round a loop")]
    [InlineData(392, "two outlines are found side by side and askew")]
    [InlineData(396, "a forklift brakes in a corridor, almost a margin beyond a waypoint")]
    [InlineData(768, "an outline that cannot reverse would queue in a dead end with no room to turn away")]
    [InlineData(1016, "two tugs start side by side")]
    [InlineData(1054, "an outline waits for a door beside a vertex that has no lane for it")]
    public void A_rare_knot_is_undone(int seed, string knot)
    {
        var day = new KnotDay(seed);

        Assert.False(day.FaultsOf(day.Run()).Any(), knot);
    }

    [Theory]
    [InlineData(102), InlineData(336)]
    public void A_robot_leaves_a_one_way_nook_by_a_way_that_the_lanes_miss(int seed)
    {
        var day = new TileDay(seed);

        Assert.Empty(day.FaultsOf(day.Run()));
    }

    [Theory]
    [InlineData(1566), InlineData(2291)]
    public void No_way_leads_against_a_one_way_zone_through_its_very_corner(int seed)
    {
        var day = new TileDay(seed);

        Assert.Empty(day.FaultsOf(day.Run()));
    }

    [Theory]
    [InlineData(28, "it stalls just short of the end of an arc")]
    [InlineData(38, "it is found in a full zone, which the other robot then leaves")]
    [InlineData(58, "it gets a new revision just after a cusp")]
    public void A_steered_vehicle_keeps_its_space_and_the_rules(int seed, string when)
    {
        var day = new SteeredDay(seed);

        Assert.False(day.FaultsOf(day.Run()).Any(), when);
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
                queues += fleet.Reports.Count(report =>
                    report.State == RobotState.Pending && report.Reason.Contains("taken by"));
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
            var route =
                new TimedRoute(0, [new Stop(motion.Start, 0, at), new Stop(motion, at + 1, double.PositiveInfinity)]);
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

    /// <summary>A day of each generator in turn, with stages so short that its small floor needs several.</summary>
    private static Day InStages(int seed)
    {
        var horizon = new Horizon(LeastRobots: 1, Lanes: 2 + (seed % 3), LeastSeconds: 2 + (seed % 4));
        return (seed % 7) switch
        {
            0 => new RoughDay(seed / 7) { Horizon = horizon },
            1 => new SiteDay(seed / 7) { Horizon = horizon },
            2 => new KnotDay(seed / 7) { Horizon = horizon },
            3 => new SteeredDay(seed / 7) { Horizon = horizon },
            4 => new LayoutDay(seed / 7) { Horizon = horizon },
            5 => new BuildingDay(seed / 7) { Horizon = horizon },
            _ => new OddDay(seed / 7) { Horizon = horizon },
        };
    }

    /// <summary>
    /// Runs a generator's share of MACBS_SEEDS fleets, or else its usual number, and fails on any fault.
    /// </summary>
    private static (List<Referee> Referees, int Goals) Prove<T>(
        Func<int, T> dayOf, int percent, int usual) where T : Day
    {
        var first = Setting("MACBS_FIRST_SEED", 0);
        var count = Setting("MACBS_SEEDS", 0) is > 0 and var total ? Math.Max(1, total * percent / 100) : usual;
        var failures = new ConcurrentBag<string>();
        var results = new ConcurrentBag<(Referee Referee, int Goals, double Closest)>();
        var cores = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(first, first + count, cores, seed =>
        {
            var day = dayOf(seed);
            FleetRun run = null;
            if (Record.Exception(() => run = day.Run()) is { } exception)
            {
                failures.Add($"{day.Name}: {exception}");
                return;
            }
            results.Add((day.Referee, run.Script.GoalsReached, run.Watch.ClosestApproach ?? double.PositiveInfinity));
            var states =
                string.Join("; ", run.Fleet.Reports.Select(each => $"{each.Robot} {each.State} {each.Reason}"));
            if (string.Join(", ", day.FaultsOf(run)) is not "" and var faults)
                failures.Add($"{day.GetType().Name} {day.Name} ({seed}): {faults}; at {run.Fleet.Time:0} s {states}");
        });

        var goals = results.Sum(each => each.Goals);
        Console.WriteLine($"{typeof(T).Name}: {count} fleets, {goals} goals, {failures.Count} failures, "
            + $"closest approach {results.Min(each => each.Closest):0.000} m");
        Assert.True(failures.IsEmpty, string.Join('\n', failures.Order().Take(30)));
        return ([.. results.Select(each => each.Referee)], goals);
    }

    private static int Setting(string name, int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out var value) ? value : usual;
}
