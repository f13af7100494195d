using MaCbs.Fleet;

namespace MaCbs.Views.Worlds;

/// <summary>Few boxes that stand for a map's occupied cells, and take no room from a robot that keeps to its route. They may overlap.</summary>
/// <remarks>This is a set cover, so it is greedy: the box that stands for most of the remaining cells comes next.</remarks>
internal static class BoxCover
{
    // Metres of unknown space that a box may span between two occupied cells, as inside a rack.
    private const double WidestUnknownGap = 2;

    // The share of the safety margin that a box may take where it spans a slit in a wall.
    private const double MarginShare = 0.25;

    /// <param name="tolerance">Metres, along each axis, by which an occupied cell may stick out of its box. That smooths a scanned wall.</param>
    public static List<CellBox> Of(OccupancyMap map, FleetOptions options, double tolerance)
    {
        var slack = Cells(tolerance, map);
        CellBox Grown(CellBox box) => new(box.X - slack, box.Y - slack, box.Width + (2 * slack), box.Height + (2 * slack));

        var (occupied, bare) = (Occupied(map, options), Occupied(map, options));
        var candidates = LargestBoxes(Coverable(map, options, occupied)).Distinct().Where(box => occupied.Count(box) > 0).Select(occupied.Bounds).Distinct();
        var queue = new PriorityQueue<CellBox, int>(candidates.Select(box => (box, -bare.Count(Grown(box)))));
        var boxes = new List<CellBox>();
        while (queue.TryDequeue(out var box, out var promised))
        {
            var gain = bare.Count(Grown(box));
            if (gain == -promised)
            {
                boxes.Add(box);
                bare.Fill(Grown(box), false);
            }
            else if (gain > 0)
            {
                queue.Enqueue(box, -gain);
            }
        }
        return boxes;
    }

    private static int Cells(double metres, OccupancyMap map) => (int)Math.Min((metres / map.Resolution) + 1e-6, Math.Max(map.Width, map.Height));

    private static CellMask Occupied(OccupancyMap map, FleetOptions options)
    {
        var mask = new CellMask(map.Width, map.Height);
        var values = map.Cells.Span;
        for (var cell = 0; cell < values.Length; cell++)
            mask[cell % map.Width, cell / map.Width] = values[cell] >= options.OccupiedThreshold;
        return mask;
    }

    /// <summary>The occupied cells, and the gaps between two of them, in a row or a column, that are of no use to a robot.</summary>
    private static CellMask Coverable(OccupancyMap map, FleetOptions options, CellMask occupied)
    {
        // The chord of a footprint that dips this far between two cells.
        var dip = MarginShare * options.SafetyMargin;
        var slit = Cells(2 * Math.Sqrt(dip * ((2 * options.Footprint) - dip)), map);
        var unknownGap = options.AllowUnknown ? 0 : Cells(WidestUnknownGap, map);
        var coverable = Occupied(map, options);
        void Bridge(int length, Func<int, (int X, int Y)> place)
        {
            var (gap, isUnknown) = (-1, true);
            for (var step = 0; step < length; step++)
            {
                var (x, y) = place(step);
                if (!occupied[x, y])
                {
                    (gap, isUnknown) = (gap < 0 ? gap : gap + 1, isUnknown && map.Cells.Span[(y * map.Width) + x] < 0);
                    continue;
                }
                if (gap > 0 && (gap <= slit || (isUnknown && gap <= unknownGap)) && place(step - gap) is var (left, bottom))
                    coverable.Fill(new CellBox(left, bottom, x - left + 1, y - bottom + 1), true);
                (gap, isUnknown) = (0, true);
            }
        }

        for (var y = 0; y < map.Height; y++)
            Bridge(map.Width, x => (x, y));
        for (var x = 0; x < map.Width; x++)
            Bridge(map.Height, y => (x, y));
        return coverable;
    }

    /// <summary>Boxes within the mask that can grow no further. Each cell of the mask is in one at least.</summary>
    private static IEnumerable<CellBox> LargestBoxes(CellMask mask)
    {
        for (var y = 0; y < mask.Height; y++)
        {
            for (var (x, heightBefore) = (0, 0); x < mask.Width; x++)
            {
                var height = 0;
                while (!mask[x, y - 1] && mask[x, y + height])
                    height++;
                // A column like the one before it has the same boxes.
                foreach (var box in height == 0 || height == heightBefore ? [] : BoxesOn(mask, x, y, height))
                    yield return box;
                heightBefore = height;
            }
        }
    }

    /// <summary>The boxes that stand on a cell, from the widest to the tallest. Those of nearly one height count as one.</summary>
    private static IEnumerable<CellBox> BoxesOn(CellMask mask, int x, int y, int height)
    {
        var (box, offeredHeight) = (new CellBox(0, y, mask.Width, 0), 0);
        while (box.Height < height)
        {
            var row = mask.Row(box, box.Top);
            var left = box.X + row[..(x - box.X)].LastIndexOf(false) + 1;
            var right = row[(x - box.X)..].IndexOf(false) is var gap and >= 0 ? x + gap : box.Right;
            if (right - left < box.Width && box.Height > 1.2 * offeredHeight)
            {
                offeredHeight = box.Height;
                yield return box;
            }
            box = new CellBox(left, y, right - left, box.Height + 1);
        }
        yield return box;
    }
}
