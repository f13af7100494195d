using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>Reads a site's doors. An entry with the name of a layout's door changes only what it states.</summary>
internal static class SiteDoors
{
    private const int MostDoors = 2000;
    private const double Narrowest = 0.1;
    private const double Widest = 100;

    // Metres within which two files draw the same door.
    private const double Slack = 0.05;

    /// <param name="site">The site's keys.</param>
    /// <param name="layouts">Their doors count where a lane passes through them.</param>
    /// <param name="floors">The site's.</param>
    /// <param name="isRoamed">Whether some robot keeps to no lanes, so that it may meet any of a layout's doors.</param>
    public static List<Door> Read(YamlMapping site, SiteLayouts layouts, SiteFloors floors, bool isRoamed)
    {
        OrderedDictionary<string, Door> doors = [];
        Dictionary<string, Door> drawn = [];
        foreach (var use in layouts.Uses)
        {
            var onLevel = use.File.Doors.Where(door => door.Floor == use.Drawing.Level).ToList();
            var floor = floors.FloorOf(use);
            foreach (var door in onLevel)
                drawn[door.Name] = door with { Floor = floor };
            foreach (var door in isRoamed ? onLevel : use.Drawing.Doors)
                Add(doors, door with { Floor = floor }, use.Key);
        }

        var entries = site.Named("doors", MostDoors);
        foreach (var entry in entries)
        {
            var name = entry.Key.Text;
            var known = doors.GetValueOrDefault(name) ?? drawn.GetValueOrDefault(name);
            if (entry.Value is not YamlScalar { Text: "none" })
                doors[name] = Read(entry, known, floors);
            else if (known is null)
                throw entry.Key.Place.Fault($"no layout has the door {Wording.Quote(name)}{Wording.Suggestion(name, drawn.Keys)}");
            else
                doors.Remove(name);
        }
        foreach (var (name, node) in entries)
        {
            if ((node as YamlMapping)?.Optional("airlock") is { } other)
                Pair(doors[name.Text], other, doors);
        }
        return [.. doors.Values];
    }

    private static void Add(OrderedDictionary<string, Door> doors, Door door, Place key)
    {
        doors.TryAdd(door.Name, door);
        var known = doors[door.Name];
        if (known.Floor != door.Floor || known.Line.Middle.DistanceTo(door.Line.Middle) > Slack)
            throw key.Fault($"two doors of the layouts are named {Wording.Quote(door.Name)}; rename one");
    }

    private static Door Read(YamlEntry entry, Door? drawn, SiteFloors floors)
    {
        var what = $"the door {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsKeys(what, "endpoints", "floor", "seconds", "airlock");
        var door = drawn is null || keys.Optional("endpoints") is not null
            ? new Door(entry.Key.Text, ReadLine(keys.Required("endpoints", what), $"{what}: endpoints"))
            : drawn;
        return door with
        {
            Floor = drawn is null || keys.Optional("floor") is not null ? floors.Require(keys, what) : drawn.Floor,
            Seconds = keys.Optional("seconds")?.AsWithin($"{what}: seconds", 0.1, 600, "s") ?? door.Seconds,
        };
    }

    private static Segment ReadLine(YamlNode node, string what)
    {
        if (node is not YamlSequence { Items: [YamlSequence { Items.Count: 2 } from, YamlSequence { Items.Count: 2 } to] })
            throw node.Place.Fault($"{what} must be its two posts, as [[x, y], [x, y]] with decimal points");
        var line = new Segment(from.AsPose($"{what}: a post's").Position, to.AsPose($"{what}: a post's").Position);
        return line.Length is >= Narrowest and <= Widest
            ? line
            : throw node.Place.Fault($"{what} must be from {Narrowest} to {Widest} m apart, but are {line.Length:0.##} m");
    }

    private static void Pair(Door door, YamlNode node, OrderedDictionary<string, Door> doors)
    {
        var what = $"the door {Wording.Quote(door.Name)}: airlock";
        var name = node.AsText(what, "the name of the other door");
        if (name == door.Name)
            throw node.Mismatch(what, "the name of another door");
        if (!doors.TryGetValue(name, out var other))
            throw node.Place.Fault($"{what}: the site has no door {Wording.Quote(name)}{Wording.Suggestion(name, doors.Keys)}");
        if (other.Floor != door.Floor)
            throw node.Place.Fault($"{what}: {Wording.Quote(name)} is on another floor, {Wording.Quote(other.Floor)}");
        if ((door.Airlock ?? name) != name || (other.Airlock ?? door.Name) != door.Name)
            throw node.Place.Fault($"{what}: one of the two is in another airlock already, and a door may be in only one");
        doors[door.Name] = door with { Airlock = name };
        doors[name] = other with { Airlock = door.Name };
    }
}
