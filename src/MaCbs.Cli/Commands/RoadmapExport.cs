using System.CommandLine;
using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Layouts;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs map --export</c>: the roadmap as a layout, to start from in an editor.</summary>
internal static class RoadmapExport
{
    // LIF's vehicleTypeId for the robots with no type.
    private const string Untyped = "robot";

    public static Option<string> Option { get; } = new OutputOption("--export", format: null)
    {
        Description = "Writes the roadmap as a Nav2 route graph (.geojson), or as LIF (.json or .lif).",
        HelpName = "FILE",
    };

    /// <summary>Refuses a name that tells no format, or that is one of the site's layouts.</summary>
    public static void RequireName(string path, Site site)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not (".GEOJSON" or ".JSON" or ".LIF"))
        {
            throw InputException.In(
                path, "--export needs a name that ends in .geojson for Nav2, or in .json or .lif for LIF");
        }
        if (site.Layouts.Any(layout => layout.Source == Path.GetFullPath(path)))
            throw InputException.In(path, "this is a layout of the site; --export needs another name");
    }

    /// <summary>
    /// It is the roadmap of the widest type that roams the map and turns on the spot, so that all of those fit it.
    /// </summary>
    public static void Write(Invocation call, FleetPlanner planner, string path)
    {
        var roaming = SiteSurvey.TypesOf(planner.Terrains)
            .Where(terrain => terrain.Type is { Layout: null, IsSteered: false })
            .ToList();
        var widest = roaming.MaxBy(terrain => terrain.Type.HalfWidth)
            ?? throw new InputException("--export needs a map, and a type with no layout and no min_turning_radius");
        var places = planner.Site.Places.Where(place => roaming.Exists(terrain => place.Admits(terrain.Type.Name)));
        var roadmap = new RoadmapDrawing(widest, places);
        var layout = roadmap.Drawing.Layout;
        if (layout.Edges is [])
            throw new InputException("the roadmap is empty, so there is nothing to export");
        LayoutFile.RequireCounts("the roadmap to export", layout.Nodes.Count, layout.Edges.Count);
        foreach (var place in roadmap.LeftOut)
        {
            call.Warn($"the export lacks the place {Wording.Quote(place.Name)}: "
                + "no straight line joins it to the roadmap");
        }

        var types = roaming.Select(terrain => terrain.Type.Name == "" ? Untyped : terrain.Type.Name).Distinct();
        if (path.EndsWith(".geojson", StringComparison.OrdinalIgnoreCase))
            Nav2GraphWriter.Write(path, roadmap.Drawing);
        else
            LifWriter.Write(path, roadmap.Drawing, [.. types], TimeProvider.System.GetUtcNow());
        var size = $"{Wording.Count(layout.Nodes.Count, "node")} and {Wording.Count(layout.Edges.Count, "edge")}";
        call.Output.WriteLine(Wording.Printable($"exported the roadmap for {SiteSurvey.NameOf(widest)}: {size}"));
    }
}
