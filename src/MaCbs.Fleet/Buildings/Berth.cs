using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>Finds the place in a lift's cabin at which a type rides.</summary>
internal static class Berth
{
    /// <summary>Null if the lift does not stop on the terrain's floor, or the type does not fit in it.</summary>
    public static SitePlace? In(Lift lift, Terrain terrain)
    {
        if (lift.CabinOn(terrain.Floor) is not { } cabin)
            return null;
        var type = terrain.Type;
        return PosesIn(cabin, terrain)
            .Where(pose => lift.RoomRound(pose, terrain.Floor, type) >= type.SafetyMargin)
            .Where(pose => Obstruction.AtGoal(pose, terrain) is null)
            .Select(pose => new SitePlace("", pose, type.Outline is not null, PlaceKind.Station) { Floor = terrain.Floor })
            .FirstOrDefault();
    }

    /// <summary>Why <see cref="In"/> is null, for a lift that stops on the terrain's floor.</summary>
    public static string WhyNone(Lift lift, Terrain terrain)
    {
        var type = terrain.Type;
        List<Pose> poses = [.. PosesIn(lift.CabinOn(terrain.Floor)!.Value, terrain)];
        if (poses is [])
        {
            return type.Layout is null
                ? "it can neither turn round in the cabin nor back out, as max_reverse_speed is 0"
                : "its layout has no node in the cabin";
        }
        var roomiest = poses.MaxBy(pose => lift.RoomRound(pose, terrain.Floor, type));
        var lacking = type.SafetyMargin - lift.RoomRound(roomiest, terrain.Floor, type);
        return lacking > 0
            ? $"with its safety_margin it sticks out of the cabin of {lift.Width:0.##} x {lift.Depth:0.##} m "
                + $"by {Math.Max(0.01, lacking):0.00} m"
            : Obstruction.AtGoal(roomiest, terrain)!;
    }

    private static IEnumerable<Pose> PosesIn(Pose cabin, Terrain terrain) =>
        terrain.Type.Layout is null ? OnMap(cabin, terrain.Type) : OnLayout(cabin, terrain);

    /// <summary>A footprint that can reverse drives in and backs out. Any other must turn round in the cabin.</summary>
    private static Pose[] OnMap(Pose cabin, RobotType type)
    {
        if (type.Outline is not { } outline)
            return [cabin];
        if (type.MaxReverseSpeed == 0)
            return type.IsSteered ? [] : [cabin];
        var middle = (outline.Corners.Max(corner => corner.X) + outline.Corners.Min(corner => corner.X)) / 2;
        return [cabin.Compose(new Pose(middle, 0, Math.PI))];
    }

    private static IEnumerable<Pose> OnLayout(Pose cabin, Terrain terrain)
    {
        var shaft = terrain.Rules.CabinAt(cabin.Position);
        return terrain.Type.Layout!.Nodes
            .Select(node => node.Position)
            .Where(point => terrain.Rules.CabinAt(point) == shaft)
            .OrderBy(point => point.DistanceTo(cabin.Position))
            .Select(point => new SitePlace("", new Pose(point.X, point.Y), HasYaw: false, PlaceKind.Station))
            .SelectMany(terrain.PosesAt);
    }
}
