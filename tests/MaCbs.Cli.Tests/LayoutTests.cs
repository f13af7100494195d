using System.Xml.Linq;

namespace MaCbs.Cli.Tests;

/// <summary>Holds the layout of docs/contributing.md: each project or folder may use only those on the lines above its own.</summary>
public class LayoutTests
{
    // Names that share a line may not use each other either.
    private const string Projects = """
        Search Ros.Generator
        Fleet Ros.Messages
        Formats
        Views
        Ros
        Ros.Dds Ros.Rcl Ros.Ros2Dotnet Http Vda5050
        Simulation
        Simulation.Network
        Cli
        """;

    private static readonly Dictionary<string, string> Folders = new()
    {
        ["Search"] = """
            Model
            Problems Sat Coupled
            Constraints Guidance Cores
            LowLevel
            Tree
            Exact Bounded
            Anytime
            .
            """,
        ["Fleet"] = """
            Model
            Geometry
            Layouts
            Sites
            Occupancy
            Motions
            Roadmaps Timetables
            Routing
            Graphs
            Scheduling LowLevel
            MetaAgents
            Planning
            Solutions Validation
            .
            Buildings
            Execution
            Jobs
            Loop
            """,
        ["Formats"] = """
            .
            Text
            Parameters Maps MovingAi Csv
            Json
            Layouts
            Sites
            Jobs
            Missions
            """,
        ["Views"] = """
            Pictures
            Pages Plots Worlds
            """,
        ["Ros"] = """
            Transport Mapping
            .
            Endpoints Poses
            NodeServices
            Diagnosis
            Planner Following
            Markers Jobs Examination Buildings
            Nodes
            """,
        ["Vda5050"] = """
            Protocol Mqtt
            Guidance
            Driving
            Bridge
            """,
        ["Simulation.Network"] = """
            Robots
            Vehicles
            """,
        ["Cli"] = """
            Results
            Support
            Bench
            Demo
            Commands
            .
            """,
    };

    public static TheoryData<string> ProjectsWithFolders => [.. ProjectNames().Where(HasFolders)];

    [Fact]
    public void A_project_refers_only_to_those_above_it()
    {
        var lines = LinesOf(Projects);
        var references =
            from project in ProjectNames()
            from reference in XDocument.Load(Path.Join(FolderOf(project), $"MaCbs.{project}.csproj")).Descendants("ProjectReference")
            select (Project: project, Used: Path.GetFileNameWithoutExtension(reference.Attribute("Include").Value)["MaCbs.".Length..]);

        Assert.Equal(ProjectNames().Order(), lines.Keys.Order());
        Assert.All(references, each => Assert.True(lines[each.Used] < lines[each.Project], $"{each.Project} uses {each.Used}"));
    }

    [Theory, MemberData(nameof(ProjectsWithFolders))]
    public void A_folder_uses_only_those_above_it(string project)
    {
        var lines = LinesOf(Folders[project]);
        var assembly = Path.Join(AppContext.BaseDirectory, project == "Cli" ? "macbs.dll" : $"MaCbs.{project}.dll");

        var uses = SourceLayout.Uses(FolderOf(project), assembly).ToList();

        Assert.NotEmpty(uses);
        Assert.All(uses, use => Assert.True(lines[use.UsedFolder] < lines[use.Folder], $"{use.Type} uses {use.UsedType}"));
    }

    [Fact]
    public void A_constant_counts_as_a_use_though_the_compiler_inlines_it()
    {
        var uses = SourceLayout.Uses(FolderOf("Ros"), Path.Join(AppContext.BaseDirectory, "MaCbs.Ros.dll"));

        Assert.Contains(uses, use => use.Type == "MaCbs.Ros.Markers.MarkerBoard" && use.UsedFolder == "Endpoints");
    }

    private static IEnumerable<string> ProjectNames() =>
        Directory.GetDirectories(Path.Join(Checkout.Root, "src")).Select(folder => Path.GetFileName(folder)["MaCbs.".Length..]);

    private static string FolderOf(string project) => Path.Join(Checkout.Root, "src", $"MaCbs.{project}");

    private static bool HasFolders(string project) =>
        Directory.GetDirectories(FolderOf(project)).Any(folder => Directory.GetFiles(folder, "*.cs").Length > 0);

    private static Dictionary<string, int> LinesOf(string layout) =>
        layout.Split('\n').SelectMany((line, number) => line.Split(' ').Select(name => (name, number))).ToDictionary();
}
