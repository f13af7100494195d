namespace MaCbs.Fleet;

/// <summary>Which way a robot moves between two waypoints.</summary>
public enum Gear
{
    /// <summary>Ahead.</summary>
    Forward,

    /// <summary>Backwards, facing away from the next waypoint.</summary>
    Reverse,

    /// <summary>
    /// A turn on the spot, by the shorter way. Only a robot that is no disc has it, as its turns take space.
    /// </summary>
    Turn,
}

/// <summary>How one move is made.</summary>
/// <param name="Gear">A turn leads to the next waypoint's heading, by the shorter way.</param>
/// <param name="Speed">The most m/s. Infinite where the robot's own top speed is the limit.</param>
/// <param name="Bend">The radians, signed, by which the robot turns on a move that is an arc. 0 for any other.</param>
internal readonly record struct Manner(Gear Gear, double Speed, double Bend = 0)
{
    /// <summary>Forward, at any speed.</summary>
    public static Manner Plain => new(Gear.Forward, double.PositiveInfinity);
}
