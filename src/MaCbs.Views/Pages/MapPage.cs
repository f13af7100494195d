using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Maps;
using static MaCbs.Views.Pages.FloorImage;

namespace MaCbs.Views.Pages;

/// <summary>A page of a map as it was read, its roadmap, and the floor that is free but cannot be reached.</summary>
internal static class MapPage
{
    private const int MostRegions = 40;
    private const int CutOff = 0xFFD699;

    private static readonly (int Colour, string Name)[] Key =
    [
        (Free, "Free, and joined to the main roadmap"), (CutOff, "Free, but cut off from it"), (0xD0182F, "The gap that cuts it off, with a footprint"),
        (KeptOut, "Kept out by the mask"), (Occupied, "Occupied"), (Unknown, "Unknown, and blocked"),
    ];

    /// <param name="notes">The lines of the summary, and the warnings from reading the map.</param>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(
        string path,
        string title,
        OccupancyMap map,
        FleetPlanner planner,
        (List<string> Facts, List<string> Warnings) notes,
        IReadOnlyList<TypeSurvey>? surveys = null)
    {
        var (options, roadmap) = (planner.Options, planner.Roadmap);
        var ways = roadmap.WidestWays;
        var regions = ways.CutOffRegions();
        HtmlPage.Write(path, title, ["site.js", "map.js"], json =>
        {
            json.WriteFloor(map, (value, centre) => BlockedColour(value, centre, map, planner)
                ?? (roadmap.Vertices.Count > 0 && ways.RegionAt(centre) == ways.MainRegion ? Free : CutOff));
            json.WriteSite(planner.Site);
            json.WriteObjects("types", surveys ?? [], survey => WriteSurvey(json, survey, map));
            json.WriteNumber("footprint", options.Footprint);
            json.WriteArray("facts", notes.Facts, json.WriteStringValue);
            json.WriteArray("warnings", notes.Warnings, json.WriteStringValue);
            json.WriteObjects("key", Key, entry =>
            {
                json.WriteString("colour", $"#{entry.Colour:x6}");
                json.WriteString("name", entry.Name);
            });
            json.WriteArray("vertices", roadmap.Vertices, json.WritePoint);
            json.WriteArray("edges", roadmap.Edges, edge => json.WriteNumbers(edge.A.Index, edge.B.Index));
            json.WriteString("cutOffSummary", regions.Count == 0 ? "There is none that a robot would fit on."
                : $"A robot fits in {Wording.Count(regions.Count, "such region")}. Click one to go there."
                    + (regions.Count > MostRegions ? $" The {MostRegions} largest are listed." : ""));
            json.WriteObjects("cutOff", regions.Take(MostRegions), region =>
            {
                json.WriteString("text", CutOffAdvice.For(region, map, options));
                json.WritePropertyName("place");
                json.WritePoint(region.Gate?.Place ?? region.Place);
                if (region.Gate is { Across: var across })
                    json.WriteArray("gate", [across.From, across.To], json.WritePoint);
            });
        });
    }

    private static void WriteSurvey(System.Text.Json.Utf8JsonWriter json, TypeSurvey survey, OccupancyMap map)
    {
        var terrain = survey.Terrain;
        var roadmap = terrain.Graph.Roadmap;
        json.WriteString("name", survey.Name);
        json.WriteShape(terrain.Type);
        json.WriteArray("vertices", roadmap.Vertices, json.WritePoint);
        var isReached = SiteSurvey.Reach(terrain.Graph);
        json.WriteArray("edges", roadmap.Edges, edge =>
            json.WriteNumbers(edge.A.Index, edge.B.Index, isReached[edge.A.Index] && isReached[edge.B.Index] ? 1 : 0));
        var asDisc = new FleetOptions { RobotRadius = terrain.Type.HalfWidth - terrain.Type.SafetyMargin, SafetyMargin = terrain.Type.SafetyMargin };
        var gaps = terrain.Roadmap.WidestWays.CutOffRegions().Take(MostRegions)
            .Select(region => (Text: CutOffAdvice.For(region, map, asDisc), Place: region.Gate?.Place ?? region.Place, Name: ""));
        var places = survey.OutOfReach.Select(each => (Text: $"{each.Place.Name}: {each.Reason}", Place: each.Place.Pose.Position, each.Place.Name));
        json.WriteObjects("denied", places.Concat(gaps), denial =>
        {
            json.WriteString("text", denial.Text);
            json.WriteString("name", denial.Name);
            json.WritePropertyName("place");
            json.WritePoint(denial.Place);
        });
    }
}
