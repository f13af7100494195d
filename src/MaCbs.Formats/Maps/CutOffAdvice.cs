using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Roadmaps;

namespace MaCbs.Formats.Maps;

/// <summary>Tells a person why a region is cut off, and which parameter would open it.</summary>
internal static class CutOffAdvice
{
    public static string For(CutOffRegion region, FleetPlanner planner, Terrain terrain)
    {
        var (map, options, clearance) = (planner.Map, planner.Options, terrain.Type.HalfWidth);
        var where = $"{(region.Area < 0.01 ? "under 0.01" : $"{region.Area:0.0#}")} m² at ({region.Place.X:0.00}, {region.Place.Y:0.00})";
        if (region.Gate is not { } gate)
            return $"{where} is walled off.";

        // A way is sure to be found with a map cell to spare on each side.
        var largest = Math.Floor(100 * ((gate.Width / 2) - map.Resolution) + 1e-6) / 100;
        var sides = new[] { gate.Across.From, gate.Across.To }.SelectMany(end => ValuesAround(map, end)).ToList();
        string?[] remedies =
        [
            largest >= clearance / 4 ? $"{terrain.FreeSpace.Need} of {largest:0.00} m or less" : null,
            !options.AllowUnknown && sides.Exists(value => value < 0) ? "allow_unknown: true" : null,
            sides.Find(value => value >= options.OccupiedThreshold && value < 100) is > 0 and var cost ? $"occupied_threshold above {cost}" : null,
        ];
        return $"{where} lies behind a gap of {gate.Width:0.00} m at ({gate.Place.X:0.00}, {gate.Place.Y:0.00}); a robot needs {2 * clearance:0.00} m"
            + (gate.Width >= 2 * clearance ? " and a map cell on each side." : ".")
            + (remedies.Any(remedy => remedy is not null) ? $" Try {string.Join(", or ", remedies.OfType<string>())}." : "");
    }

    private static IEnumerable<sbyte> ValuesAround(OccupancyMap map, Point point)
    {
        var cell = map.ToGrid(point);
        double[] nudges = [-0.25, 0.25];
        return nudges.SelectMany(_ => nudges, (dx, dy) => (X: (int)Math.Floor(cell.X + dx), Y: (int)Math.Floor(cell.Y + dy)))
            .Where(at => at.X >= 0 && at.Y >= 0 && at.X < map.Width && at.Y < map.Height)
            .Select(at => map.Cells.Span[(at.Y * map.Width) + at.X]);
    }
}
