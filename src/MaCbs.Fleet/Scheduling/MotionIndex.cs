using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Scheduling;

/// <summary>Finds the items whose motions may conflict with another, by space or by a slot.</summary>
/// <param name="routes">The robots, whose size decides how finely the floor is divided.</param>
internal sealed class MotionIndex<T>(Route[] routes)
{
    private readonly Dictionary<Slot, List<T>> bySlot = [];
    private readonly SpatialIndex<T> bySpace =
        new(Segment.LongestMove + (2 * routes.Select(route => route.Model.Footprint).DefaultIfEmpty().Max()));

    private double longestReach;

    public void Add(Motion motion, T item)
    {
        longestReach = Math.Max(longestReach, motion.Envelope.Reach);
        bySpace.Add(motion.Way, item);
        foreach (var slot in motion.Resources.OnTheWay)
        {
            bySlot.TryAdd(slot, []);
            bySlot[slot].Add(item);
        }
    }

    /// <summary>
    /// Fills <paramref name="found"/> with all that conflict and some that do not. An item may come twice.
    /// </summary>
    public List<T> Around(Motion motion, List<T> found)
    {
        bySpace.Around(motion.Way, motion.Envelope.Reach + longestReach, found);
        foreach (var slot in motion.Resources.OnTheWay)
            found.AddRange(bySlot.GetValueOrDefault(slot) ?? []);
        return found;
    }
}
