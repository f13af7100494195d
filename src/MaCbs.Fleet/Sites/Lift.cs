namespace MaCbs.Fleet.Sites;

/// <summary>Where a lift stops.</summary>
/// <param name="Floor">Its name.</param>
/// <param name="Cabin">The cabin's middle in that floor's frame, facing out of its door.</param>
internal sealed record LiftStop(string Floor, Pose Cabin);

/// <summary>A lift that carries one robot at a time.</summary>
/// <param name="Name">Unique on its site.</param>
/// <param name="Width">Of the cabin, in metres along its door.</param>
/// <param name="Depth">Of the cabin, in metres.</param>
/// <param name="Stops">From the lowest up.</param>
internal sealed record Lift(string Name, double Width, double Depth, IReadOnlyList<LiftStop> Stops)
{
    public double SecondsPerFloor { get; init; } = 5;

    /// <summary>To open, or to close.</summary>
    public double DoorSeconds { get; init; } = 3;

    /// <summary>Null if it does not stop there.</summary>
    public Pose? CabinOn(string floor) => Stops.FirstOrDefault(stop => stop.Floor == floor)?.Cabin;

    /// <summary>The number of a floor among its stops, or -1.</summary>
    public int LevelOf(string floor) => Stops.Select(stop => stop.Floor).ToList().IndexOf(floor);

    /// <summary>From open doors on one floor to open doors on another.</summary>
    public double Seconds(string from, string to) =>
        from == to ? 0 : (2 * DoorSeconds) + (SecondsPerFloor * Math.Abs(LevelOf(to) - LevelOf(from)));

    /// <summary>Where something that stands in the cabin on one of its floors stands on another.</summary>
    public Pose Carry(Pose pose, string from, string to) =>
        CabinOn(to)!.Value.Compose(CabinOn(from)!.Value.Inverse().Compose(pose));

    public Point[] CornersOn(string floor)
    {
        var cabin = CabinOn(floor)!.Value;
        var ahead = Depth / 2;
        var aside = Width / 2;
        Pose[] corners = [new(ahead, aside), new(-ahead, aside), new(-ahead, -aside), new(ahead, -aside)];
        return Array.ConvertAll(corners, corner => cabin.Compose(corner).Position);
    }

    /// <summary>The least metres from a robot's body to the cabin's sides. Negative if it is not wholly inside.</summary>
    public double RoomRound(Pose pose, string floor, RobotType type)
    {
        var inCabin = CabinOn(floor)!.Value.Inverse().Compose(pose);
        return type.Outline is { } outline ? outline.At(inCabin).Min(Room) : Room(inCabin.Position) - type.Radius;

        double Room(Point point) => Math.Min((Depth / 2) - Math.Abs(point.X), (Width / 2) - Math.Abs(point.Y));
    }
}
