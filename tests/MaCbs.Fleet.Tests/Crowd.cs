using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Tests;

internal static class Crowd
{
    private static readonly OccupancyMap Map = Floorplans.Drawn("...@...\n.......\n...@...").Map;
    private static readonly FleetPlanner Floor = new(Map, new FleetOptions { RobotRadius = 0.32 });

    /// <summary>
    /// The planner's view of five robots of mixed shapes in two small rooms, with goals and no routes yet.
    /// </summary>
    public static PlanningContext Loaded(int seed)
    {
        var random = new Random(seed);
        TypeSettings[] types = random.GetItems([PunctualFleet.Tote, PunctualFleet.Quick, null], 5);
        var tasks =
            Places().Zip(Places()).Select((trip, index) => new RobotTask($"robot{index}", trip.First, trip.Second));
        var fleet = new PunctualFleet(Map, [.. tasks], types);
        var context = new PlanningContext(fleet.Terrains, LiveTechniques.All);
        context.Load(fleet.Snapshot);
        context.Turns.Assign(context.Fleet, QueueOrder.Request, 0);
        return context;

        List<Pose> Places()
        {
            List<Pose> places = [];
            while (places.Count < types.Length)
            {
                var pose = Floorplans.AnywhereOn(Map, random);
                var isApart = places.TrueForAll(other => other.Position.DistanceTo(pose.Position) > 0.75);
                if (isApart && Floor.Clearance(pose.Position, 1) > 0.37)
                    places.Add(pose);
            }
            return places;
        }
    }
}
