using MaCbs.Fleet;

namespace MaCbs.Ros.Poses;

/// <summary>What a topic says of a robot's pose.</summary>
/// <param name="Topic">Within the robot's namespace.</param>
/// <param name="Frame">Null where none is named, which means the map's.</param>
/// <param name="Fault">Why the pose is not to be used.</param>
internal sealed record Sighting(string Topic, Pose Pose, string? Frame, Moment Moment, string? Fault = null);
