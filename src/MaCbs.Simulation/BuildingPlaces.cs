using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>A pose in the frame of one floor.</summary>
internal readonly record struct FloorPose(string Floor, Pose Pose)
{
    public Location Location => new(Floor, Pose.Position);
}

/// <summary>Seeded poses at which a building's robots may stay, on the floors that their lifts take them to.</summary>
internal sealed class BuildingPlaces(Building building)
{
    private readonly Dictionary<string, RandomPlaces> byFloor =
        building.Floors.ToDictionary(floor => floor.Site.Floor, floor => new RandomPlaces(floor));

    private readonly Dictionary<string, LiftSurvey> surveys = [];

    /// <summary>The floor that the site gives a robot, or else all that its type serves.</summary>
    public List<string> StartFloors(string robot) => building.Site.FloorOf(robot) is { } stated ? [stated] : Served(robot);

    /// <summary>The floors that the robots of this one's type can get to.</summary>
    public List<string> Served(string robot) => byFloor.Count == 1 ? [.. byFloor.Keys] : SurveyOf(robot).Served;

    /// <summary>The floors that a robot can get to from one, with that one.</summary>
    public List<string> FloorsFrom(string robot, string floor) => byFloor.Count == 1 ? [floor] : SurveyOf(robot).From(floor);

    /// <summary>A pose for each of some robots in turn, up to the first for which there is no room.</summary>
    /// <param name="robots">Their names.</param>
    /// <param name="floorsOf">The floors on which a robot's pose may be. Each is as likely as the others.</param>
    /// <param name="random">Makes the choices.</param>
    /// <param name="alreadyTaken">The poses keep away from these, and from each other.</param>
    public IEnumerable<FloorPose> DrawFor(
        IEnumerable<string> robots, Func<string, List<string>> floorsOf, Random random, params IEnumerable<Location> alreadyTaken)
    {
        if (byFloor.Count > 1)
            return DrawAcrossFloors(robots, floorsOf, random, [.. alreadyTaken]);
        var (floor, places) = byFloor.Single();
        return places.DrawFor(robots, random, alreadyTaken.Select(location => location.Position))
            .Select(pose => new FloorPose(floor, pose));
    }

    /// <summary>Whether a robot that gets to its floor can use a pose that was drawn for another.</summary>
    public bool Suits(string robot, FloorPose drawn) => byFloor[drawn.Floor].Suits(robot, drawn.Pose);

    /// <summary>A pose in which a robot can stand at a place, or null.</summary>
    public Pose? PoseAt(SitePlace place, string robot) =>
        RandomPlaces.PoseAt(place, building[place.Floor].Terrains.Of(robot));

    private IEnumerable<FloorPose> DrawAcrossFloors(
        IEnumerable<string> robots, Func<string, List<string>> floorsOf, Random random, List<Location> taken)
    {
        foreach (var robot in robots)
        {
            var floors = floorsOf(robot).ToArray();
            random.Shuffle(floors);
            var choices =
                from floor in floors
                let there = taken.Where(location => location.Floor == floor).Select(location => location.Position)
                from pose in byFloor[floor].DrawFor([robot], random, there)
                select (FloorPose?)new FloorPose(floor, pose);
            if (choices.FirstOrDefault() is not { } drawn)
                yield break;
            taken.Add(drawn.Location);
            yield return drawn;
        }
    }

    private LiftSurvey SurveyOf(string robot)
    {
        var type = building.Site.TypeOf(robot)?.Name ?? "";
        return surveys.Remember(type, () => new LiftSurvey(building, type));
    }
}
