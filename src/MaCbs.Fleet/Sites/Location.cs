namespace MaCbs.Fleet.Sites;

/// <summary>A point of one floor, in that floor's frame.</summary>
internal readonly record struct Location(string Floor, Point Position)
{
    /// <summary>Infinite for one on another floor.</summary>
    public double DistanceTo(Location other) =>
        Floor == other.Floor ? Position.DistanceTo(other.Position) : double.PositiveInfinity;
}
