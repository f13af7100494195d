using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;
using MaCbs.Search;
using static MaCbs.Fleet.Tests.PunctualFleet;

namespace MaCbs.Fleet.Tests;

/// <summary>The rounds of the live planner on knots that no order of robots undoes.</summary>
public class MetaAgentCbsTests
{
    // A must first back away from its goal, to let the idle B out of the dead end.
    private const string DeadEnd = """
        @@@@@.@
        aBA....
        @@@@@.@
        """;

    public static TheoryData<MetaAgentSolver> Solvers => [.. Enum.GetValues<MetaAgentSolver>()];

    [Fact]
    public void The_higher_merge_bound_the_later_robots_merge_but_they_do_in_the_end()
    {
        MergeBound[] bounds = [MergeBound.After(0), MergeBound.After(4), MergeBound.Never];

        var seconds = Array.ConvertAll(bounds, bound =>
        {
            var (map, tasks) = Floorplans.Drawn(DeadEnd, "aB");
            var fleet = new PunctualFleet(map, tasks, [null, null]) { Options = new() { MergeBound = bound } };
            fleet.RunUntil(() => StepsOf(fleet).Any(step => step >= PlanningStep.OptimalSolver));
            return fleet.Now;
        });

        Assert.True(seconds[0] < seconds[1] && seconds[1] < seconds[2], string.Join(", ", seconds));
    }

    [Theory, MemberData(nameof(Solvers))]
    public void Every_solver_serves_mixed_shapes_under_a_one_way_zone(MetaAgentSolver solver)
    {
        var (map, tasks) = Floorplans.Drawn("@@...\nAB.@.\n@@...", "BA");
        var north =
            new Zone("north", new Polygon([new(2.4, 1.6), new(3.2, 1.6), new(3.2, 2.4), new(2.4, 2.4)])) { OneWay = 0 };
        var fleet = new PunctualFleet(map, tasks, [Tote, null], north)
        {
            Options = new() { Solver = solver, MergeBound = MergeBound.After(0) },
        };

        fleet.RunUntil(() => fleet.HasArrived("A") && fleet.HasArrived("B"));

        var moves = fleet.Rounds.SelectMany(round => round.Changes).SelectMany(change => change.Routes)
            .SelectMany(each => each.Route.Stops).Select(stop => stop.Motion.Way);

        // A constraint tree grows exponentially in a corridor, so there the complete search takes over from it.
        Assert.Contains(StepsOf(fleet), step => step == PlanningStep.OptimalSolver
            || (step == PlanningStep.CompleteSearch && solver == MetaAgentSolver.Cbs));
        Assert.DoesNotContain(moves, way => north.Area.Contains(way.Middle) && way.To.X < way.From.X - 0.1);
    }

    /// <summary>
    /// A wall parts a large hall. Its one gap is a corridor that is full of robots, or has one that is held.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_hard_or_hopeless_knot_takes_under_100_ms_of_a_round_while_others_are_served(bool isHopeless)
    {
        var map = Floorplans.Of(50, 30, point => point.X < 40 || Math.Abs(point.Y - 15) < 0.45, resolution: 0.1);
        var idle =
            Enumerable.Range(0, 10).Select(number => Trip($"idle{number}", new(40.4 + (0.75 * number), 15), null));
        var bound = Enumerable.Range(0, 3).Select(number =>
            Trip($"bound{number}", new(30, 10 + (5 * number)), new(49.6 - (0.7 * number), 15)));
        var crossing = Enumerable.Range(0, 8).Select(number =>
            Trip($"crossing{number}", new(31 + number, 2), new(38 - number, 28)));
        RobotTask[] tasks = [.. crossing, .. bound, .. idle, Trip("free", new(2, 2), null)];
        var types = tasks.Select((_, index) => index % 2 == 0 ? Tote : null);
        var fleet = new PunctualFleet(map, tasks, [.. types]);
        if (isHopeless)
            fleet.Hold("idle5");

        for (var trip = 0; trip < 4; trip++)
        {
            fleet.Send("free", new Pose(3 + trip, 2));
            fleet.RunUntil(() => fleet.HasArrived("free"), seconds: 6);
        }

        var most = fleet.Rounds.Max(round => round.Work) / Effort.Millisecond;
        Assert.InRange(most, 20, 99);

        static RobotTask Trip(string name, Pose start, Pose? goal) => new(name, start, goal ?? start);
    }

    private static IEnumerable<PlanningStep> StepsOf(PunctualFleet fleet) =>
        fleet.Rounds.SelectMany(round => round.Changes).Select(change => change.Step);
}
