using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Ros.Poses;

namespace MaCbs.Ros.Planner;

/// <summary>A pose in the frame of its floor.</summary>
/// <param name="Floor">Null for the robot's own.</param>
/// <param name="Fault">Why it cannot be used.</param>
internal readonly record struct Placed(Pose Pose, string? Floor = null, string? Fault = null);

/// <summary>Reads a goal's frame: that of a floor, a floor's name, a frame that TF knows, or a place's name.</summary>
internal sealed class GoalFrames(IFleetControls fleet, FrameTree sharedFrames)
{
    /// <summary>
    /// Null before there is a map. A pose in a frame that the site does not name then stays as it is.
    /// </summary>
    public FloorFrames? Frames { get; set; }

    /// <param name="link">The robot, whose floor and own frames count too. Null for the first floor.</param>
    public Placed Place(string what, string? frame, Pose pose, RobotLink? link)
    {
        var placed = pose.IsFinite && frame is not null ? Resolve(frame, pose, link) : new Placed(pose);
        var (x, y, yaw) = placed.Pose;
        return placed.Pose.IsFinite ? placed : placed with { Fault = $"the {what} ({x}, {y}, {yaw}) is not finite" };
    }

    private Placed Resolve(string frame, Pose pose, RobotLink? link)
    {
        var own = Frames?.Of(link is null ? null : fleet.Coordinator.Robots.GetValueOrDefault(link.Name)?.Floor);
        if ((Frames?.FloorOf(frame) ?? fleet.Site.FindFloor(frame)) is { } floor)
            return new Placed(pose, floor);
        if (frame == (own ?? FloorInput.LayoutFrame))
            return new Placed(pose);
        var chain = own is null ? null : link is null ? sharedFrames.Find(own, frame) : link.Poses.Find(own, frame);
        if (chain is { Fault: null, Placement: var placement })
            return new Placed(placement.Apply(pose));
        if (chain is null && fleet.Site.FindPlace(frame) is { } place)
        {
            var terrain = link is null ? null : fleet.Coordinator.Building?.Find(place.Floor)?.Terrains.Of(link.Name);
            var origin = terrain?.PoseFor(place) ?? place.Pose;
            return new Placed(origin.Compose(pose), place.Floor.NullIfEmpty());
        }
        if (own is null)
            return new Placed(pose);
        var names = fleet.Site.Floors.Select(each => each.Name).Concat(fleet.Site.Places.Select(each => each.Name));
        var mismatch = $"it is in the frame {Wording.Quote(frame)}, but the map is in {Wording.Quote(own)}";
        var cause = chain?.Fault ?? "TF does not join the two";
        return new Placed(pose, null, $"{mismatch}, and {cause}{Wording.Suggestion(frame, names)}");
    }
}
