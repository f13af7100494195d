using MaCbs.Fleet.Graphs;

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
}
