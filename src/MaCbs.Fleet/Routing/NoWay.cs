using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Roadmaps;

namespace MaCbs.Fleet.Routing;

/// <summary>Puts into words why no way was found from a robot's start to its goal.</summary>
internal static class NoWay
{
    public static string Explain(Trip trip, WidestWays ways, FreeSpace freeSpace, bool othersAreParked)
    {
        var outside = Ramps.IsInBlockedCell(trip.Origin, freeSpace) ? Ramps.Escape(trip.Origin, freeSpace) : null;
        var from = ways.RegionAt(outside ?? trip.Origin);
        var to = ways.RegionAt(trip.Goal);
        var opening = $"no way from {Screening.Describe(trip.Origin)} to goal {Screening.Describe(trip.Goal)}";
        if (from == to || ways.IsDrivable(from, to))
        {
            return $"{opening} was found that is {freeSpace.Separation:F2} m wide, twice {freeSpace.Need}, " +
                (othersAreParked ? "and clear of the robots that cannot move" : "with a map cell to spare on each side");
        }
        if (ways.GateBetween(from, to) is not { } gate)
            return $"{opening}: obstacles, unknown space or keep-out zones part them completely";

        var fits = gate.Width >= freeSpace.Separation - FreeSpace.Tolerance;
        var needed = freeSpace.Separation + (fits ? 2 * freeSpace.Cells.CellSize : 0);
        return $"{opening}: the widest way narrows to {gate.Width:0.00#} m at {Screening.Describe(gate.Place)}, " +
            $"{Math.Max(0.001, needed - gate.Width):0.00#} m less than the {needed:0.00#} m of twice {freeSpace.Need}" +
            (fits ? " and a map cell to spare on each side" : "");
    }
}
