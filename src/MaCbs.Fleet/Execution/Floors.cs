using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

/// <summary>Knows which floor each robot is on, and hands robots from one floor's traffic to another's.</summary>
/// <remarks>A robot whose floor is not known is held, and keeps the others from its pose on the first floor.</remarks>
internal sealed class Floors
{
    // A pose that names another floor may be a late one, until they have come for so long.
    private const double SecondsToBelieve = 2;

    // A pose that names no floor is on the new one if it is within so many metres and radians of where the lift put it.
    private const double NearArrival = 0.3;

    private readonly OrderedDictionary<string, FloorTraffic> byName = [];
    private readonly Dictionary<TrackedRobot, double> elsewhereSince = [];

    public Building? Building { get; private set; }

    /// <summary>Those of the building, in its order. None until there is one.</summary>
    public IReadOnlyList<FloorTraffic> Planned { get; private set; } = [];

    public IEnumerable<TrackedRobot> Robots => Planned.SelectMany(floor => floor.Robots);

    public FloorTraffic Of(TrackedRobot robot) => byName[robot.Floor];

    /// <summary>Lists a new robot, on the floor that it was stored with, if any.</summary>
    public void Add(TrackedRobot robot, string floor) => List(robot, floor);

    public void Remove(TrackedRobot robot)
    {
        Of(robot).Remove(robot);
        elsewhereSince.Remove(robot);
    }

    public void UseBuilding(Building building, double now)
    {
        Building = building;
        var robots = byName.Values.SelectMany(floor => floor.Robots).ToList();
        var before = robots.ConvertAll(robot => robot.Floor);
        foreach (var robot in robots.Where(robot => building.Find(robot.Floor) is null || robot.IsFloorInDoubt))
        {
            // The site's word counts only for a robot of which nothing else is known.
            var isFloorGone = robot.Floor != "" && !robot.IsFloorInDoubt;
            Of(robot).Unlist(robot);
            List(robot, isFloorGone ? null : "");
        }
        var hasMoved = !before.SequenceEqual(robots.Select(robot => robot.Floor));
        foreach (var gone in byName.Keys.Where(name => building.Find(name) is null).ToList())
            byName.Remove(gone);
        Planned = [.. building.Floors.Select(planner => Named(planner.Site.Floor))];
        foreach (var (floor, planner) in Planned.Zip(building.Floors))
            floor.UsePlanner(planner, hasMoved, now);
    }

    /// <summary>Puts a lift's rider on the floor that the lift has reached. It is held until it is seen there.</summary>
    public void Carry(TrackedRobot robot, Lift lift, string floor, double now)
    {
        var pose = lift.Carry(robot.Monitor.Pose ?? robot.Arrival!.Value, robot.Floor, floor);
        Move(robot, floor, pose, now);
        robot.AwaitPose(pose);
    }

    /// <summary>Where a robot that reports a pose is on its floor, which that may change. Null if it proves nothing.</summary>
    /// <param name="robot">Who reports.</param>
    /// <param name="pose">In the frame of some floor.</param>
    /// <param name="floor">That floor, or null if the robot does not say.</param>
    /// <param name="now">The coordinator's seconds.</param>
    public Pose? Locate(TrackedRobot robot, Pose pose, string? floor, double now)
    {
        if (robot.Arrival is { } expected)
        {
            var isNear = pose.Position.DistanceTo(expected.Position) <= NearArrival
                && Math.Abs(Pose.Turn(pose.Yaw, expected.Yaw)) <= NearArrival;
            if (floor is null ? !isNear : floor != robot.Floor)
                return expected;
            robot.AwaitPose(null);
        }
        if (floor is null || Building is { Floors.Count: 1 })
            return pose;
        if (floor == robot.Floor)
        {
            elsewhereSince.Remove(robot);
            robot.UseFloor(floor, isInDoubt: false);
            return pose;
        }

        elsewhereSince.TryAdd(robot, now);
        var isBelieved = !robot.IsBooked || robot.IsFloorInDoubt || now - elsewhereSince[robot] > SecondsToBelieve;
        if (!isBelieved || (Building is not null && Building.Find(floor) is null))
            return null;
        Move(robot, floor, pose, now);
        return pose;
    }

    private FloorTraffic Named(string floor)
    {
        byName.TryAdd(floor, new FloorTraffic());
        return byName[floor];
    }

    /// <summary>The empty name leaves it to the site, and null says that the floor is not known.</summary>
    private void List(TrackedRobot robot, string? floor)
    {
        var known = floor == "" ? Building?.Site.FloorOf(robot.Name) ?? "" : floor;
        var planner = known is null ? null : Building?.Find(known);
        var isInDoubt = planner is null && Building?.Floors.Count > 1;
        planner ??= Building?.Floors[0];
        robot.UseFloor(planner?.Site.Floor ?? known!, isInDoubt);
        if (planner is not null)
            robot.UseTerrain(planner.Terrains.Of(robot.Name));
        Named(robot.Floor).Add(robot);
    }

    private void Move(TrackedRobot robot, string floor, Pose pose, double now)
    {
        Remove(robot);
        List(robot, floor);
        robot.TakeRide(null, now);
        robot.Monitor.Carry(pose);
        Of(robot).Routes.InvalidateRoute(robot, now);
    }
}
