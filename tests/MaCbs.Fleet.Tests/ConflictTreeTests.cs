using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Planning;

namespace MaCbs.Fleet.Tests;

public class ConflictTreeTests
{
    [Fact]
    public void It_leaves_the_timetable_as_it_was_and_its_routes_have_no_conflict()
    {
        var shared = 0;
        for (var seed = 0; seed < 30; seed++)
        {
            var context = Crowd.Loaded(seed);
            foreach (var robot in context.Fleet)
            {
                var before = StateOf(context);
                var loose = context.Fleet.FindAll(other => other != robot && other.Route.Last > 0 && seed % 2 == 0);

                var routes = context.Tree.Resolve(new TreeRequest(robot, false, loose, 0.5, 20 * Effort.Millisecond));

                Assert.Equal(before, StateOf(context));
                context.Commit(routes);
                Assert.False(Occupation.HasConflict([.. context.Fleet.Select(each => each.Route)]), $"seed {seed}");
                Assert.True(routes is null || robot.IsServed);
                shared += routes?.Count > 1 ? 1 : 0;
            }
        }

        Assert.True(shared >= 20, $"only {shared} trees changed another's route");
    }

    /// <summary>Each robot's route and stance, and how many claims the timetable has at each vertex.</summary>
    private static List<object> StateOf(PlanningContext context)
    {
        var terrain = context.Fleet[0].Terrain;
        var claims = terrain.Roadmap.Vertices
            .Select(vertex => context.Traffic.Near(null, terrain.Standing(new Pose(vertex.X, vertex.Y))).Count);
        return [.. context.Fleet.Select(robot => (robot.Route, robot.Stance, robot.Reached, robot.LastReleased)),
            .. claims];
    }
}
