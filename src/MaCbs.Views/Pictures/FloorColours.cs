using MaCbs.Fleet;

namespace MaCbs.Views.Pictures;

/// <summary>The colours of a map and its masks, as 0xRRGGBB.</summary>
internal static class FloorColours
{
    public const int Free = 0xFFFFFF;
    public const int CutOff = 0xFFD699;
    public const int KeptOut = 0xD9B8F0;
    public const int Occupied = 0x39414F;
    public const int Unknown = 0xC3CAD5;
    public const int Slowest = 0x6CCBC4;

    // Even a slight limit must be seen.
    private const double LeastSlowness = 0.2;

    /// <summary>Makes the function that says how far towards <see cref="Slowest"/> the speed mask takes a point.</summary>
    /// <param name="planner">Has the mask. Its fastest type judges a limit in m/s.</param>
    /// <param name="metres">The lowest limit within this of the point counts.</param>
    public static Func<Point, double> SlownessOn(FleetPlanner planner, double metres)
    {
        var top = planner.Terrains.InUse.Max(terrain => terrain.Type.Motion.MaxSpeed);
        return point => planner.SpeedMask?.LimitNear(point, metres, top) is { } limit && limit < top
            ? double.Lerp(1, LeastSlowness, limit / top)
            : 0;
    }
}
