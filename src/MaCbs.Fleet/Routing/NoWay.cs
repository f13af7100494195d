using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Roadmaps;

namespace MaCbs.Fleet.Routing;

/// <summary>Puts into words why no way was found from a robot's start to its goal.</summary>
internal static class NoWay
{
    public static string Explain(Trip trip, WidestWays ways, Floor floor, bool othersAreParked)
    {
        var (from, to) = (ways.RegionAt(trip.Origin), ways.RegionAt(trip.Goal));
        var opening = $"no way from {Screening.Describe(trip.Origin)} to goal {Screening.Describe(trip.Goal)}";
        if (from == to || ways.IsDrivable(from, to))
        {
            return $"{opening} was found that is {floor.Separation:F2} m wide, twice {floor.Need}, " +
                (othersAreParked ? "and clear of the robots that cannot move" : "with a map cell to spare on each side");
        }
        if (ways.GateBetween(from, to) is not { } gate)
            return $"{opening}: obstacles, unknown space or keep-out zones part them completely";

        var fits = gate.Width >= floor.Separation - Floor.Tolerance;
        var needed = floor.Separation + (fits ? 2 * floor.Cells.CellSize : 0);
        return $"{opening}: the widest way narrows to {gate.Width:0.00#} m at {Screening.Describe(gate.Place)}, " +
            $"{Math.Max(0.001, needed - gate.Width):0.00#} m less than the {needed:0.00#} m of twice {floor.Need}" +
            (fits ? " and a map cell to spare on each side" : "");
    }
}
