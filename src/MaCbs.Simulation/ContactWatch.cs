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

    private readonly WallWatch[] walls = [.. types.Select(type => new WallWatch(type, building))];
    private HashSet<(int, int)> touching = [];
    private HashSet<(int, int)> touched = [];
    private (Point Position, int Robot)[] fromLeft = [];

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
        (touched, touching) = (touching, touched);
        touching.Clear();
        SortFromLeft(poses);
        for (var rank = 0; rank < fromLeft.Length; rank++)
        {
            var (position, robot) = fromLeft[rank];
            if (walls[robot].Touches(poses[robot], floors?[robot] ?? ""))
                Note(robot, Wall);
            for (var next = rank + 1; next < fromLeft.Length; next++)
            {
                var offset = fromLeft[next].Position - position;
                if (!IsOfInterest(offset.X))
                    break;
                var other = fromLeft[next].Robot;
                if (IsOfInterest(Math.Abs(offset.Y)) && floors?[robot] == floors?[other])
                    Compare(robot, other, poses);
            }
        }
    }

    private bool IsOfInterest(double metres) => metres <= 2 * largest || !(metres > ClosestApproach);

    // Few robots change their order from one look to the next, so sorting by insertion takes about one pass.
    private void SortFromLeft(IReadOnlyList<Pose> poses)
    {
        if (fromLeft.Length != poses.Count)
            fromLeft = [.. poses.Select((pose, robot) => (pose.Position, robot)).OrderBy(each => each.Position.X)];
        for (var rank = 0; rank < fromLeft.Length; rank++)
        {
            var robot = fromLeft[rank].Robot;
            var position = poses[robot].Position;
            var place = rank;
            for (; place > 0 && fromLeft[place - 1].Position.X > position.X; place--)
                fromLeft[place] = fromLeft[place - 1];
            fromLeft[place] = (position, robot);
        }
    }

    private void Compare(int robot, int other, IReadOnlyList<Pose> poses)
    {
        var distance = poses[robot].Position.DistanceTo(poses[other].Position);
        ClosestApproach = Math.Min(ClosestApproach ?? distance, distance);
        var mayTouch = distance < types[robot].Radius + types[other].Radius;
        if (mayTouch && Body.Of(types[robot], poses[robot]).Touches(Body.Of(types[other], poses[other])))
            Note(Math.Min(robot, other), Math.Max(robot, other));
    }

    private void Note(int robot, int other)
    {
        touching.Add((robot, other));
        if (!touched.Contains((robot, other)))
            Contacts++;
    }
}
