using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Formats;
using MaCbs.Formats.Maps;
using MaCbs.Views.Pictures;
using static MaCbs.Views.Pictures.FloorColours;

namespace MaCbs.Views.Pages;

/// <summary>One floor of the map page, with the lines of its summary and each type's survey.</summary>
internal sealed record SurveyedFloor(FleetPlanner Planner, List<string> Facts, List<TypeSurvey> Surveys);

/// <summary>A page of a map as it was read, its roadmap or layouts, and what cannot be reached.</summary>
internal static class MapPage
{
    private const int MostRegions = 40;

    private static readonly string[] Scripts = ["layout.js", "equipment.js", "site.js", "zones.js", "map.js"];

    /// <summary>The size of the roadmap of a type that roams the map.</summary>
    public static string RoadmapFact(Terrain terrain)
    {
        var (type, roadmap) = (terrain.Type, terrain.Type.Name == "" ? terrain.Roadmap : terrain.Graph.Roadmap);
        var subject = type.Name == "" ? $"a footprint of {type.Footprint:0.###} m" : $"{type.Name}, which needs {2 * type.HalfWidth:0.###} m";
        return $"roadmap for {subject}: {roadmap.Vertices.Count} vertices, {roadmap.Edges.Count} edges";
    }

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
        var raster = FloorRaster.Of(planner);
        var types = surveys.ConvertAll(survey => DataOf(survey, planner, raster));
        var data = types is [] ? WithNoType(planner, raster) : WithTypes(planner, types);
        var hasRoadmap = surveys is [] || surveys.Exists(survey => survey.Layout is null);
        return data with { HasRoadmap = hasRoadmap, Facts = facts, Key = KeyOf(planner, hasRoadmap) };
    }

    private static MapData WithNoType(FleetPlanner planner, FloorRaster raster)
    {
        var terrain = planner.Terrains.Default;
        var roadmap = terrain.Roadmap;
        var regions = roadmap.WidestWays.CutOffRegions();
        var summary = roadmap.Vertices.Count == 0 ? "The roadmap is empty: a robot has no room to drive anywhere."
            : regions.Count == 0 ? "There is none that a robot would fit on."
            : $"A robot fits in {Wording.Count(regions.Count, "such region")}. Click one to go there.";
        return new MapData(FloorData.Of(planner, ImageOf(terrain, raster)))
        {
            Types = [],
            Footprint = terrain.Type.Footprint,
            Vertices = roadmap.Vertices,
            Edges = roadmap.Edges.Select(edge => new[] { edge.A.Index, edge.B.Index }),
            CutOffSummary = summary + (regions.Count > MostRegions ? $" The {MostRegions} largest are listed." : ""),
            CutOff = RegionsOf(terrain, planner),
        };
    }

    /// <summary>The floor's own picture is that of the first type, which then needs none.</summary>
    private static MapData WithTypes(FleetPlanner planner, List<TypeData> types) => new(FloorData.Of(planner, types[0].Floor!))
    {
        Types = types.Select((type, index) => index == 0 ? type with { Floor = null } : type),
        Footprint = planner.Options.Footprint,
        Vertices = [],
        Edges = [],
        CutOff = [],
    };

    private static IEnumerable<KeyEntry> KeyOf(FleetPlanner planner, bool hasRoadmap)
    {
        (bool IsShown, int Colour, string Name)[] entries =
        [
            (hasRoadmap, Free, "Free, and joined to the main roadmap"),
            (hasRoadmap, CutOff, "Free, but cut off from it by walls"),
            (hasRoadmap, 0xD0182F, "The gap that cuts it off, with a footprint"),
            (planner.SpeedMask is not null, Slowest, "Speed mask: darker is slower"),
            (planner.FreeSpace.WithoutKeepOut is not null, KeptOut, "Kept out by the mask"),
            (planner.HasMap, Occupied, "Occupied"),
            (planner.HasMap && !planner.Options.AllowUnknown, Unknown, "Unknown, and blocked"),
        ];
        return entries.Where(entry => entry.IsShown).Select(entry => new KeyEntry($"#{entry.Colour:x6}", entry.Name));
    }

    private static FloorImage ImageOf(Terrain terrain, FloorRaster raster)
    {
        if (terrain.Drawn is not null)
            return raster.ToImage();
        var ways = terrain.Roadmap.WidestWays;
        var isEmpty = terrain.Roadmap.Vertices.Count == 0;
        return raster.ToImage(point => isEmpty || ways.RegionAt(point) != ways.MainRegion);
    }

    private static List<RegionData> RegionsOf(Terrain terrain, FleetPlanner planner) =>
    [
        .. terrain.Roadmap.WidestWays.CutOffRegions().Take(MostRegions).Select(region => new RegionData(
            CutOffAdvice.For(region, planner, terrain),
            region.Gate?.Place ?? region.Place,
            region.Gate is { Across: var across } ? [across.From, across.To] : null)),
    ];

    private static TypeData DataOf(TypeSurvey survey, FleetPlanner planner, FloorRaster raster)
    {
        var terrain = survey.Terrain;
        var places = survey.OutOfReach.Concat(survey.ClosedOff).Select(each =>
            new SurveyFinding($"{each.Place.Name}: {each.Reason}", each.Place.Pose.Position, each.Place.Name));
        var data = new TypeData(survey.Name, terrain.Type.Radius, terrain.Type.Outline?.Corners, places)
        {
            Floor = ImageOf(terrain, raster),
            Clearance = terrain.Type.HalfWidth,
            Summary = SummaryOf(survey, planner),
        };
        return survey.Layout is { } layout ? WithLayout(data, terrain, layout) : WithRoadmap(data, survey, planner);
    }

    private static string SummaryOf(TypeSurvey survey, FleetPlanner planner)
    {
        var places = planner.Site.Places.Count(place => place.Admits(survey.Terrain.Type.Name));
        var denied = survey.OutOfReach.Count + survey.ClosedOff.Count;
        return survey.Misfit is { } misfit ? $"It {misfit}."
            : places == 0 ? "There is no place for it here."
            : denied == 0 ? "It can reach every place."
            : $"It cannot reach {denied} of {Wording.Count(places, "place")}.";
    }

    private static TypeData WithRoadmap(TypeData data, TypeSurvey survey, FleetPlanner planner)
    {
        var terrain = survey.Terrain;
        var isReached = SiteSurvey.Reach(terrain.Graph)
            .Select((isJoined, vertex) => isJoined && survey.Closed?.Reaches(vertex) != false)
            .ToArray();
        return data with
        {
            Fact = RoadmapFact(terrain),
            Vertices = terrain.Graph.Roadmap.Vertices,
            Edges = terrain.Graph.Roadmap.Edges.Select(edge =>
                new[] { edge.A.Index, edge.B.Index, isReached[edge.A.Index] && isReached[edge.B.Index] ? 1 : 0 }),
            CutOff = RegionsOf(terrain, planner),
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
