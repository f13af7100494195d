using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads a site's lifts. An entry with the name of a layout's lift changes only what it states.</summary>
internal static class SiteLifts
{
    private const int MostLifts = 200;

    // Metres within which two files draw the same cabin, and by which cabins that share a wall may overlap.
    private const double Slack = 0.05;

    public static List<Lift> Read(YamlMapping site, SiteLayouts layouts, SiteFloors floors)
    {
        OrderedDictionary<string, (Lift Lift, Place Key)> lifts = [];
        foreach (var use in layouts.Uses.Where(use => use.Floor is null && floors.Names.Count > 1).DistinctBy(use => use.File))
        {
            foreach (var lift in use.File.Lifts)
            {
                var isKnown = lifts.TryGetValue(lift.Name, out var known);
                lifts[lift.Name] = (isKnown ? Merge(known.Lift, lift, use.Key, floors) : lift, use.Key);
            }
        }
        foreach (var entry in site.Named("lifts", MostLifts))
            lifts[entry.Key.Text] = (Read(entry, lifts.GetValueOrDefault(entry.Key.Text).Lift, floors), entry.Key.Place);

        List<Lift> all = [];
        foreach (var (lift, key) in lifts.Values)
        {
            RequireOwnShaft(lift, key, all);
            all.Add(lift);
        }
        foreach (var use in layouts.Uses)
            RequireLiftsForCrossings(use, all);
        return all;
    }

    /// <summary>The lift whose shaft a point is in, or null.</summary>
    public static Lift? Around(this IEnumerable<Lift> lifts, Location location) => lifts.FirstOrDefault(lift =>
        lift.CabinOn(location.Floor) is not null && Convex.Contains(lift.CornersOn(location.Floor), location.Position));

    private static Lift Read(YamlEntry entry, Lift? drawn, SiteFloors floors)
    {
        var what = $"the lift {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsKeys(what, "size", "stops", "seconds_per_floor", "door_seconds");
        var lift = drawn ?? new Lift(entry.Key.Text, 0, 0, []);
        if (Given("size") is { } size)
        {
            if (size is not YamlSequence { Items: [var width, var depth] })
                throw size.Mismatch($"{what}: size", "[width, depth] in metres, with decimal points");
            lift = lift with
            {
                Width = width.AsWithin($"{what}: its width", 0.1, 100, "m"),
                Depth = depth.AsWithin($"{what}: its depth", 0.1, 100, "m"),
            };
        }
        if (Given("stops") is { } stops)
        {
            lift = lift with { Stops = [.. keys.Named("stops", SiteFloors.MostFloors).Select(ReadStop)] };
            if (lift.Stops.Count < 2)
                throw stops.Place.Fault($"{what} needs stops on two floors or more, but has {lift.Stops.Count}");
        }
        return lift with
        {
            SecondsPerFloor = Seconds("seconds_per_floor") ?? lift.SecondsPerFloor,
            DoorSeconds = Seconds("door_seconds") ?? lift.DoorSeconds,
        };

        YamlNode? Given(string key) => drawn is null ? keys.Required(key, what) : keys.Optional(key);

        double? Seconds(string key) => keys.Optional(key)?.AsWithin($"{what}: {key}", 0.1, 600, "s");

        LiftStop ReadStop(YamlEntry stop)
        {
            var floor = floors.Find(stop.Key, what);
            var subject = $"{what}: its stop on {Wording.Quote(floor)}";
            return stop.Value is YamlSequence { Items.Count: 2 }
                ? throw stop.Value.Mismatch(subject, "[x, y, yaw], the cabin's middle facing out of its door")
                : new LiftStop(floor, stop.Value.AsPose(subject));
        }
    }

    /// <summary>Each of Open-RMF's generated graphs has only the stops that its own lanes lead to.</summary>
    private static Lift Merge(Lift known, Lift other, Place key, SiteFloors floors)
    {
        var cabin = known.Stops[0].Cabin;
        if (cabin.Position.DistanceTo(other.Stops[0].Cabin.Position) > Slack)
            throw key.Fault($"two layouts have the lift {Wording.Quote(known.Name)} in different places");
        var served = floors.Names.Where(floor => (known.CabinOn(floor) ?? other.CabinOn(floor)) is not null);
        return known with { Stops = [.. served.Select(floor => new LiftStop(floor, cabin))] };
    }

    private static void RequireOwnShaft(Lift lift, Place key, List<Lift> others)
    {
        var core = lift with { Width = lift.Width - Slack, Depth = lift.Depth - Slack };
        var shared =
            from stop in lift.Stops
            from other in others
            where other.CabinOn(stop.Floor) is { } cabin
                && cabin.Position.DistanceTo(stop.Cabin.Position) < lift.Width + lift.Depth + other.Width + other.Depth
            where Convex.AreCloserThan(core.CornersOn(stop.Floor), other.CornersOn(stop.Floor), 1e-6)
            select $"the cabins of {Wording.Quote(other.Name)} and {Wording.Quote(lift.Name)} "
                + $"overlap on the floor {Wording.Quote(stop.Floor)}";
        if (shared.FirstOrDefault() is { } fault)
            throw key.Fault(fault);
    }

    private static void RequireLiftsForCrossings(LayoutUse use, List<Lift> lifts)
    {
        foreach (var (edge, from, to) in use.Drawing.Crossings)
        {
            if (lifts.Around(from) is { } lift && lifts.Around(to) == lift)
                continue;
            throw use.Key.Fault($"{use.File.Source}: the edge {Wording.Quote(edge)} leads from the level "
                + $"{Wording.Quote(from.Floor)} to {Wording.Quote(to.Floor)}, "
                + "so it needs a lift under 'lifts' whose cabin holds both of its nodes");
        }
    }
}
