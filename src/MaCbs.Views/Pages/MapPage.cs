using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Roadmaps;
using MaCbs.Formats;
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

    private static readonly string[] Scripts = ["layout.js", "equipment.js", "site.js", "map.js"];

    private static readonly (int Colour, string Name)[] Key =
    [
        (Free, "Free, and joined to the main roadmap"), (CutOff, "Free, but cut off from it"), (0xD0182F, "The gap that cuts it off, with a footprint"),
        (KeptOut, "Kept out by the mask"), (Occupied, "Occupied"), (Unknown, "Unknown, and blocked"),
    ];

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, string title, IReadOnlyList<SurveyedFloor> floors, List<string> warnings)
    {
        var data = floors is [var only]
            ? DataOf(only)
            : new MapData(new FloorData()) { ByFloor = floors.Select(DataOf) };
        HtmlPage.Write(path, title, Scripts, data with { Warnings = warnings }, PageJson.Default.MapData);
    }

    private static MapData DataOf(SurveyedFloor floor)
    {
        var (planner, facts, surveys) = floor;
        var (map, options, roadmap) = (planner.Map, planner.Options, planner.Roadmap);
        var hasRoadmap = surveys is [] || surveys.Any(survey => survey.Layout is null);
        var ways = hasRoadmap && planner.Terrains.Default.Drawn is null ? roadmap.WidestWays : null;
        var regions = ways?.CutOffRegions() ?? [];
        var key = ways is not null ? Key : planner.HasMap ? Key[^3..] : [];
        var image = FloorImage.Of(map, (value, centre) => BlockedColour(value, centre, map, planner)
            ?? (IsJoined(centre) ? Free : CutOff));
        return new MapData(FloorData.Of(planner, image))
        {
            HasRoadmap = hasRoadmap,
            Types = surveys.Select(survey => DataOf(survey, map)),
            Footprint = options.Footprint,
            Facts = facts,
            Key = key.Select(entry => new KeyEntry($"#{entry.Colour:x6}", entry.Name)),
            Vertices = roadmap.Vertices,
            Edges = roadmap.Edges.Select(edge => new[] { edge.A.Index, edge.B.Index }),
            CutOffSummary = regions.Count == 0 ? "There is none that a robot would fit on."
                : $"A robot fits in {Wording.Count(regions.Count, "such region")}. Click one to go there."
                    + (regions.Count > MostRegions ? $" The {MostRegions} largest are listed." : ""),
            CutOff = regions.Take(MostRegions).Select(region => DataOf(region, map, options)),
        };

        bool IsJoined(Point point) =>
            ways is null || (roadmap.Vertices.Count > 0 && ways.RegionAt(point) == ways.MainRegion);
    }

    private static RegionData DataOf(CutOffRegion region, OccupancyMap map, FleetOptions options) => new(
        CutOffAdvice.For(region, map, options),
        region.Gate?.Place ?? region.Place,
        region.Gate is { Across: var across } ? [across.From, across.To] : null);

    private static TypeData DataOf(TypeSurvey survey, OccupancyMap map)
    {
        var terrain = survey.Terrain;
        var places = survey.OutOfReach.Select(each =>
            new SurveyFinding($"{each.Place.Name}: {each.Reason}", each.Place.Pose.Position, each.Place.Name));
        var data = new TypeData(survey.Name, terrain.Type.Radius, terrain.Type.Outline?.Corners, places);
        return survey.Layout is { } layout ? WithLayout(data, terrain, layout) : WithRoadmap(data, terrain, map);
    }

    private static TypeData WithRoadmap(TypeData data, Terrain terrain, OccupancyMap map)
    {
        var isReached = SiteSurvey.Reach(terrain.Graph);
        var margin = terrain.Type.SafetyMargin;
        var asDisc = new FleetOptions { RobotRadius = terrain.Type.HalfWidth - margin, SafetyMargin = margin };
        var gaps = terrain.Roadmap.WidestWays.CutOffRegions().Take(MostRegions)
            .Select(region => DataOf(region, map, asDisc));
        return data with
        {
            Vertices = terrain.Graph.Roadmap.Vertices,
            Edges = terrain.Graph.Roadmap.Edges.Select(edge =>
                new[] { edge.A.Index, edge.B.Index, isReached[edge.A.Index] && isReached[edge.B.Index] ? 1 : 0 }),
            Denied = data.Denied.Concat(gaps.Select(gap => new SurveyFinding(gap.Text, gap.Place))),
        };
    }

    private static TypeData WithLayout(TypeData data, Terrain terrain, LayoutSurvey survey)
    {
        var found = new LayoutFindings(terrain, survey);
        return data with
        {
            Layout = LayoutDrawing.Of(terrain).Select(EdgeData.Of),
            SingleLanes = survey.SingleLanes.Select(lane => lane.Points),
            CutOffEdges = survey.CutOff.Select(LayoutDrawing.PointsOf),
            Denied = data.Denied.Concat(Listed(found.UnusedEdges, found.Unreachable, found.Traps, found.CutOffEdges)),
            Notes = Listed(found.Blocking, found.SingleLanes),
        };

        static IEnumerable<SurveyFinding> Listed(params IEnumerable<SurveyFinding>[] kinds) =>
            kinds.SelectMany(kind => kind.Take(MostRegions)).Select(each => each with { Text = $"It {each.Text}" });
    }
}
