using MaCbs.Fleet;
using MaCbs.Fleet.LowLevel;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation.Tests;

/// <summary>
/// One seeded fleet on a small floor. Its robots tour a few shared places, some of them in dead ends or too close for two,
/// and end at places of their own, which may be in the others' way. Goals change under way, and planning takes time.
/// </summary>
internal sealed class RoughDay : Day
{
    private static readonly (FleetPlanner Planner, Point[] DeadEnds)[] Sites =
    [
        (Floors.Planner(Floors.TwoRooms), []),
        (Floors.Planner("......\n.##.#.\n......\n.#.##.\n......"), []),
        (Floors.Planner("......\n......\n......"), []),
        (Floors.Planner("...#.#...\n.........\n...#.#..."), [new(4.5, 0.5), new(4.5, 2.5)]),
        (Floors.Planner(".#.#.#.\n.#.#.#.\n.#.#.#.\n.......\n......."), [new(2.5, 4.5), new(2.5, 3.5), new(2.5, 2.6), new(6.5, 4.4)]),
        (Floors.Planner("....####\n........\n....####\n....####"), [new(7.5, 2.5), new(6.4, 2.5), new(5.2, 2.45)]),
    ];

    public RoughDay(int seed) : base(seed)
    {
        var site = Sites[seed % Sites.Length];
        Planner = site.Planner;
        var places = new RandomPlaces(Planner);
        List<Pose> shared = [.. places.Draw(Random).Take(2), .. site.DeadEnds.Where(_ => Random.Next(4) > 0).Select(Facing)];
        var beside = shared[0].Position + new Point(0.4, 0).Rotated(Random.NextDouble() * Math.Tau);
        if (Planner.Clearance(beside, 1) > 0.32)
            shared.Add(Facing(beside));
        var starts = places.Draw(Random).Take(2 + (seed / Sites.Length % 5));
        var homes = places.Draw(Random, shared.Select(place => place.Position));
        List<MissionRobot> robots = [.. starts.Zip(homes).Select((robot, index) => Tour(index, robot.First, shared, robot.Second))];
        var changes = robots.Where(robot => robot.NextGoals.Count >= 3 && Random.Next(2) == 0)
            .Select(robot => new GoalEvent(0.5 + (3 * Random.NextDouble()), robot.Name, shared[Random.Next(shared.Count)]));
        Mission = new Mission(robots, [.. changes.OrderBy(change => change.Time)]);
        var searchSeconds = (0.05 + (seed % 7 * 0.15)) * (seed % 11 == 0 ? 3 : 1);
        Mishaps = Mishaps.Rough with { Seed = seed, SearchSeconds = searchSeconds };
        QueueOrder = seed / Sites.Length % 2 == 0 ? QueueOrder.Request : QueueOrder.Arrival;
        HasMeddler = seed % 3 == 2 || seed % 5 == 2;
    }

    public override IEnumerable<string> FaultsOf(FleetRun run) => base.FaultsOf(run).Concat(
        from each in Mission.Robots.Zip(run.Fleet.Poses)
        where each.Second.Position.DistanceTo(each.First.Goals.Last().Position) > 0.06
        select $"{each.First.Name} is not at home");

    private Pose Facing(Point point) => new(point.X, point.Y, (Random.NextDouble() - 0.5) * Math.Tau);

    // One robot in five goes straight home, and then stands in the way.
    private MissionRobot Tour(int index, Pose start, List<Pose> shared, Pose home)
    {
        List<Pose> goals = [];
        var visits = Random.Next(5) == 0 ? 0 : 3;
        while (goals.Count < visits)
        {
            var next = shared[Random.Next(shared.Count)];
            if (goals.Count == 0 || next.Position.DistanceTo(goals[^1].Position) > 0.01)
                goals.Add(next);
        }
        goals.Add(home);
        return new MissionRobot($"robot{index + 1}", start, goals[0], goals[1..]);
    }
}
