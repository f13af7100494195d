using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Maps;
using MaCbs.Views.Pictures;
using static MaCbs.Views.Pages.FloorImage;

namespace MaCbs.Views.Pages;

/// <summary>One floor of the map page, with the lines of its summary and each type's survey.</summary>
internal sealed record SurveyedFloor(FleetPlanner Planner, List<string> Facts, List<TypeSurvey> Surveys);

/// <summary>A page of a map as it was read, its roadmap or layouts, and what cannot be reached.</summary>
internal static class MapPage
{
    private const int MostRegions = 40;
    private const int CutOff = 0xFFD699;

    private static readonly (int Colour, string Name)[] Key =
    [
        (Free, "Free, and joined to the main roadmap"), (CutOff, "Free, but cut off from it"), (0xD0182F, "The gap that cuts it off, with a footprint"),
        (KeptOut, "Kept out by the mask"), (Occupied, "Occupied"), (Unknown, "Unknown, and blocked"),
    ];

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, string title, IReadOnlyList<SurveyedFloor> floors, List<string> warnings) =>
        HtmlPage.Write(path, title, ["layout.js", "equipment.js", "site.js", "map.js"], json =>
        {
            json.WriteArray("warnings", warnings, json.WriteStringValue);
            json.WriteEachFloor(floors, floor => WriteFloor(json, floor));
        });

    private static void WriteFloor(Utf8JsonWriter json, SurveyedFloor floor)
    {
        var (planner, facts, surveys) = floor;
        var (map, options, roadmap) = (planner.Map, planner.Options, planner.Roadmap);
        var hasRoadmap = surveys is [] || surveys.Any(survey => survey.Layout is null);
        var ways = hasRoadmap && planner.Terrains.Default.Drawn is null ? roadmap.WidestWays : null;
        var regions = ways?.CutOffRegions() ?? [];
        var key = ways is not null ? Key : planner.HasMap ? Key[^3..] : [];
        json.WriteFloor(map, (value, centre) => BlockedColour(value, centre, map, planner)
            ?? (IsJoined(centre) ? Free : CutOff));
        json.WriteBoolean("hasRoadmap", hasRoadmap);
        json.WriteSite(planner);
        json.WriteObjects("types", surveys, survey => WriteSurvey(json, survey, map));
        json.WriteNumber("footprint", options.Footprint);
        json.WriteArray("facts", facts, json.WriteStringValue);
        json.WriteObjects("key", key, entry =>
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

        bool IsJoined(Point point) =>
            ways is null || (roadmap.Vertices.Count > 0 && ways.RegionAt(point) == ways.MainRegion);
    }

    private static void WriteSurvey(Utf8JsonWriter json, TypeSurvey survey, OccupancyMap map)
    {
        json.WriteString("name", survey.Name);
        json.WriteShape(survey.Terrain.Type);
        var places = survey.OutOfReach.Select(each =>
            new SurveyFinding($"{each.Place.Name}: {each.Reason}", each.Place.Pose.Position, each.Place.Name));
        if (survey.Layout is { } layout)
            WriteLayout(json, survey.Terrain, layout, places);
        else
            WriteRoadmap(json, survey.Terrain, map, places);
    }

    private static void WriteRoadmap(
        Utf8JsonWriter json, Terrain terrain, OccupancyMap map, IEnumerable<SurveyFinding> places)
    {
        var roadmap = terrain.Graph.Roadmap;
        json.WriteArray("vertices", roadmap.Vertices, json.WritePoint);
        var isReached = SiteSurvey.Reach(terrain.Graph);
        json.WriteArray("edges", roadmap.Edges, edge =>
            json.WriteNumbers(edge.A.Index, edge.B.Index, isReached[edge.A.Index] && isReached[edge.B.Index] ? 1 : 0));
        var asDisc = new FleetOptions { RobotRadius = terrain.Type.HalfWidth - terrain.Type.SafetyMargin, SafetyMargin = terrain.Type.SafetyMargin };
        var gaps = terrain.Roadmap.WidestWays.CutOffRegions().Take(MostRegions)
            .Select(region =>
                new SurveyFinding(CutOffAdvice.For(region, map, asDisc), region.Gate?.Place ?? region.Place));
        WriteFindings(json, "denied", places.Concat(gaps));
    }

    private static void WriteLayout(
        Utf8JsonWriter json, Terrain terrain, LayoutSurvey survey, IEnumerable<SurveyFinding> places)
    {
        json.WriteLayout(LayoutDrawing.Of(terrain));
        json.WriteArray("singleLanes", survey.SingleLanes, lane => json.WritePoints(lane.Points));
        json.WriteArray("cutOffEdges", survey.CutOff, edge => json.WritePoints(LayoutDrawing.PointsOf(edge)));
        var found = new LayoutFindings(terrain, survey);
        WriteFindings(json, "denied",
            places.Concat(Listed(found.UnusedEdges, found.Unreachable, found.Traps, found.CutOffEdges)));
        WriteFindings(json, "notes", Listed(found.Blocking, found.SingleLanes));

        static IEnumerable<SurveyFinding> Listed(params IEnumerable<SurveyFinding>[] kinds) =>
            kinds.SelectMany(kind => kind.Take(MostRegions)).Select(each => each with { Text = $"It {each.Text}" });
    }

    private static void WriteFindings(Utf8JsonWriter json, string name, IEnumerable<SurveyFinding> findings) =>
        json.WriteObjects(name, findings, finding =>
        {
            json.WriteString("text", finding.Text);
            json.WriteString("name", finding.Name);
            json.WritePropertyName("place");
            json.WritePoint(finding.Place);
        });
}
