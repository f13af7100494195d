using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Tests;

public class CostToGoTests
{
    private const double Rounding = 1e-3;

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3)]
    public void Each_cost_is_final_when_asked_for_and_is_that_of_the_best_way_on(int seed)
    {
        var context = Crowd.Loaded(seed);
        foreach (var robot in context.Fleet)
        {
            var graph = robot.Graph;
            var costs = new CostToGo(graph, robot.Place, context.Costs.Closed, new Effort());
            var lanes = Enumerable.Range(0, graph.Count).OrderBy(lane => MetresToPlace(graph[lane].To)).ToList();

            var asFirstAsked = lanes.ConvertAll(costs.After);

            Assert.Contains(asFirstAsked, double.IsFinite);
            Assert.Equal(asFirstAsked, lanes.ConvertAll(costs.After));
            foreach (var lane in lanes)
            {
                var (vertex, heading, gear) = (graph[lane].To, graph[lane].EndHeading, graph[lane].Gear);
                var best = costs.From(vertex, heading, gear);
                Assert.InRange(costs.After(lane), best - Rounding, best + Rounding);
                Assert.True(costs.AtLeastFrom(vertex, heading, gear) <= best);
            }

            double MetresToPlace(int vertex) => graph.Roadmap.Vertices[vertex].DistanceTo(robot.Place.Position);
        }
    }

    [Fact]
    public void Leaning_towards_the_robot_saves_work_and_changes_no_cost()
    {
        var map = Floorplans.Of(100, 100, point => point.X % 12 < 9 || point.Y % 20 < 6, resolution: 0.2);
        var graph = new FleetPlanner(map, new FleetOptions { RobotRadius = 0.3 }).Terrains.Default.Graph;
        var (place, start) = (new Pose(52, 43), new Point(76, 63));
        var (plainWork, leaningWork) = (new Effort(), new Effort());
        var plain = new CostToGo(graph, place, ZoneRules.NoZones, plainWork);
        var leaning = new CostToGo(graph, place, ZoneRules.NoZones, leaningWork, start);

        var vertex = graph.VertexNear(start)!.Value;

        Assert.Equal(plain.From(vertex), leaning.From(vertex), Rounding);
        Assert.InRange(leaningWork.Spent, 1, plainWork.Spent / 2);
        foreach (var lane in Enumerable.Range(0, graph.Count).OrderBy(plain.After))
            Assert.Equal(plain.After(lane), leaning.After(lane), Rounding);
    }

    [Fact]
    public void The_costs_of_a_short_trip_on_a_large_floor_take_a_small_part_of_the_memory()
    {
        var map = Floorplans.Of(100, 100, point => point.X % 12 < 9 || point.Y % 20 < 6, resolution: 0.2);
        var graph = new FleetPlanner(map, new FleetOptions { RobotRadius = 0.3 }).Terrains.Default.Graph;
        var start = new Point(64, 53);
        var costs = new CostToGo(graph, new Pose(52, 43), ZoneRules.NoZones, new Effort(), start);

        costs.From(graph.VertexNear(start)!.Value);

        Assert.InRange(costs.Bytes, 1, sizeof(float) * graph.Count / 3);
    }

    [Fact]
    public void The_bound_from_the_corners_changes_along_no_lane_by_more_than_its_seconds()
    {
        foreach (var graph in Enumerable.Range(0, 4).SelectMany(seed => Crowd.Loaded(seed).Fleet).Select(robot => robot.Graph))
        {
            var from = graph[graph.Count / 2].From;
            foreach (var lane in Enumerable.Range(0, graph.Count).Select(lane => graph[lane]))
            {
                var change = graph.Landmarks.LeastSeconds(from, lane.To) - graph.Landmarks.LeastSeconds(from, lane.From);
                Assert.InRange(Math.Abs(change), 0, lane.Seconds - graph.Model.Lead + Rounding);
            }
        }
    }

    [Fact]
    public void Costs_that_make_room_for_others_stay_right()
    {
        var fleet = Crowd.Loaded(1).Fleet;
        var ample = new CostsToGo(new Effort());
        var scarce = new CostsToGo(new Effort()) { MostBytes = 0 };
        for (var round = 0; round < 10; round++)
        {
            scarce.Tidy(fleet);

            var taken = fleet.ConvertAll(scarce.Of);

            Assert.Contains(fleet, scarce.LackRoomFor);
            Assert.DoesNotContain(fleet, ample.LackRoomFor);
            foreach (var (robot, costs) in fleet.Zip(taken))
            {
                var lanes = Enumerable.Range(0, robot.Graph.Count).ToList();
                Assert.Equal(lanes.ConvertAll(ample.Of(robot).After), lanes.ConvertAll(costs.After));
            }
        }
    }
}
