using MaCbs.Fleet;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>What a simulated vehicle is, and what its map is called, on one floor of a building.</summary>
internal sealed record VehicleFloor(string Name, string MapId, RobotType Type)
{
    public static VehicleFloor Of(Site site, string floor, string robot, FleetOptions options)
    {
        var found = site.Floors.First(each => each.Name == floor);
        return new VehicleFloor(floor, found.MapId ?? floor, site.On(found).TypeOf(robot, options));
    }
}
