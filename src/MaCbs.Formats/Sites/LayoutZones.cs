using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>The zones that lie on a site's edges: its own, and its layouts' mutex groups.</summary>
internal sealed class LayoutZones(SiteFloors floors, IReadOnlyList<TypeSettings> types)
{
    private const int MostEdges = 1000;

    // A robot on a node, which may be off it by its safety margin, must not be in the zone of an edge that
    // starts there.
    private readonly double inset = 0.1 + Math.Max(0.1, types.Max(type => type.SafetyMargin) ?? 0);
    private readonly Dictionary<Layout, ILookup<string, LayoutEdge>> edgesById = [];

    /// <summary>The area of a zone's <c>edges</c>.</summary>
    /// <param name="node">The list of ids.</param>
    /// <param name="what">The zone, for messages.</param>
    /// <param name="bound">The types that the zone binds, in whose layouts the ids are sought. Null for all.</param>
    /// <param name="floor">The zone's.</param>
    public Strips AreaOf(YamlNode node, string what, IReadOnlyList<string>? bound, string floor)
    {
        var form = $"a list of 1 to {MostEdges} ids of a layout's edges";
        if (node.AsList($"{what}: edges", form) is not { Count: > 0 and <= MostEdges } ids)
            throw node.Mismatch($"{what}: edges", form);
        var layouts = floors.DrawingsOn(floor).Where(type => bound?.Contains(type.Key) != false)
            .Select(type => type.Value?.Layout)
            .OfType<Layout>()
            .Distinct()
            .ToList();
        if (layouts is [])
            throw node.Place.Fault($"{what} has edges, but no type that it binds has a layout");
        return AreaOf(ids.SelectMany(id => Find(id, what, layouts)))
            ?? throw node.Place.Fault($"{what}: its edges have no length");
    }

    /// <summary>The site file's zones, and then one for each mutex group on each floor.</summary>
    public List<Zone> Merge(List<Zone> stated)
    {
        var groups =
            from floor in floors.Names
            let layouts = floors.DrawingsOn(floor).Values.Select(drawing => drawing?.Layout).OfType<Layout>().Distinct()
            from zone in LayoutRules.MutexZones(layouts, inset)
            group zone with { Floor = floor } by zone.Name into same
            from zone in same
            select same.Count() == 1 ? zone : zone with { Name = $"{zone.Name}/{zone.Floor}" };
        List<Zone> drawn = [.. groups];
        var names = drawn.Select(zone => zone.Name).ToHashSet();
        return stated.Find(zone => names.Contains(zone.Name)) is { } twin
            ? throw InputException.In(
                twin.Source, $"the layout has a zone {Wording.Quote(twin.Name)} already; give this one another name")
            : [.. stated, .. drawn];
    }

    private Strips? AreaOf(IEnumerable<LayoutEdge> edges) =>
        LayoutRules.StripsOf(edges, inset) is [_, ..] lines ? new Strips([.. lines.Distinct()]) : null;

    private List<LayoutEdge> Find(YamlNode node, string what, List<Layout> layouts)
    {
        var id = node.AsText($"{what}: each of edges", "an edge's id");
        foreach (var layout in layouts.Where(layout => !edgesById.ContainsKey(layout)))
            edgesById[layout] = layout.Edges.ToLookup(edge => edge.Id);
        var having = layouts.FindAll(layout => edgesById[layout].Contains(id));
        if (having is [])
        {
            var advice = Wording.Suggestion(id, layouts.SelectMany(layout => layout.Edges).Select(edge => edge.Id));
            throw node.Place.Fault($"{what}: no layout has the edge {Wording.Quote(id)}{advice}");
        }
        return having.TrueForAll(layout => layout.Source == having[0].Source)
            ? [.. having.SelectMany(layout => edgesById[layout][id])]
            : throw node.Place.Fault(
                $"{what}: several layout files have an edge {Wording.Quote(id)}; say whose with 'types'");
    }
}
