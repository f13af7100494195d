using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>Judges a run from the robots' true positions alone: how close any two came, and how often one touched anything.</summary>
/// <param name="types">The robots', in the order of their poses. The safety margin is no part of a robot.</param>
/// <param name="building">Knows where the obstacles are.</param>
internal sealed class ContactWatch(IReadOnlyList<RobotType> types, Building building)
{
    private const int Wall = -1;
    private readonly double largest = types.Select(type => type.Radius).DefaultIfEmpty().Max();
    private HashSet<(int, int)> touching = [];

    // Round each robot's last measured position, the metres that it can move without touching a wall.
    private (Location Centre, double Room)[] clear = [];

    public IReadOnlyList<RobotType> Types => types;

    public Site Site => building.Site;

    /// <summary>A touch counts once, however long it lasts.</summary>
    public int Contacts { get; private set; }

    /// <summary>Metres between centres, or null while there have not been two robots.</summary>
    public double? ClosestApproach { get; private set; }

    public static ContactWatch Of(Formats.Missions.Mission mission, Building building) =>
        new([.. mission.Robots.Select(robot => building.Floors[0].Terrains.Of(robot.Name).Type)], building);

    /// <summary>Takes every robot's pose at one moment, always in the same order.</summary>
    /// <remarks>The floors may be left out on a site of one.</remarks>
    public void Look(IReadOnlyList<Pose> poses, IReadOnlyList<string>? floors = null)
    {
        Point[] positions = [.. poses.Select(pose => pose.Position)];
        var now = new HashSet<(int, int)>();
        Array.Resize(ref clear, positions.Length);
        int[] fromLeft = [.. Enumerable.Range(0, positions.Length)];
        var xs = Array.ConvertAll(positions, position => position.X);
        Array.Sort(xs, fromLeft);
        for (var rank = 0; rank < fromLeft.Length; rank++)
        {
            var robot = fromLeft[rank];
            if (TouchesWall(robot, poses[robot], floors?[robot] ?? ""))
                now.Add((robot, Wall));
            for (var next = rank + 1; next < fromLeft.Length && IsOfInterest(xs[next] - xs[rank]); next++)
            {
                var other = fromLeft[next];
                if (floors?[robot] != floors?[other])
                    continue;
                var distance = positions[robot].DistanceTo(positions[other]);
                ClosestApproach = Math.Min(ClosestApproach ?? distance, distance);
                if (distance < types[robot].Radius + types[other].Radius && Body.Of(types[robot], poses[robot]).Touches(Body.Of(types[other], poses[other])))
                    now.Add((Math.Min(robot, other), Math.Max(robot, other)));
            }
        }
        Contacts += now.Count(pair => !touching.Contains(pair));
        touching = now;
    }

    private bool IsOfInterest(double metres) => metres <= Math.Max(2 * largest, ClosestApproach ?? double.PositiveInfinity);

    private bool TouchesWall(int robot, Pose pose, string floorName)
    {
        var position = new Location(floorName, pose.Position);
        var robotRadius = types[robot].Radius;
        if (position.DistanceTo(clear[robot].Centre) < clear[robot].Room)
            return false;
        var floor = building.Find(floorName) ?? building.Floors[0];
        var room = floor.WallClearance(pose.Position, 3 * robotRadius) - robotRadius;
        clear[robot] = (position, room);
        return room < 0 && (types[robot].Outline is not { } outline || floor.WallClearance(outline.At(pose), 1e-6) == 0);
    }
}
