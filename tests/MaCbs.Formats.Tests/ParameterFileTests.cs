using MaCbs.Formats.Parameters;

namespace MaCbs.Formats.Tests;

public class ParameterFileTests : Scratch
{
    [Theory]
    [InlineData("macbs_planner", "/macbs_planner", true)]
    [InlineData("/macbs_planner", "/macbs_planner", true)]
    [InlineData("macbs_planner", "/floor1/macbs_planner", false)]
    [InlineData("/floor1/macbs_planner", "/floor1/macbs_planner", true)]
    [InlineData("/**", "/a/b/macbs_planner", true)]
    [InlineData("/*", "/macbs_planner", true)]
    [InlineData("/*", "/a/macbs_planner", false)]
    [InlineData("/**/macbs_planner", "/macbs_planner", true)]
    [InlineData("/**/macbs_planner", "/a/b/macbs_planner", true)]
    [InlineData("/*/macbs_planner", "/macbs_planner", false)]
    [InlineData("/*/macbs_planner", "/a/macbs_planner", true)]
    [InlineData("amcl", "/macbs_planner", false)]
    public void A_section_applies_to_the_nodes_that_its_name_matches(string section, string node, bool applies) =>
        Assert.Equal(applies ? 3 : 0, Load($"{section}:\n  ros__parameters:\n    threads: 3\n", node).SearchOptions.Threads);

    [Fact]
    public void Namespaces_may_be_nested_and_the_later_section_wins()
    {
        var set = Load("""
            /**: {ros__parameters: {threads: 1, memory_limit: 5}}
            floor1:
              macbs_planner: {ros__parameters: {threads: 2}}
            """, "/floor1/macbs_planner");

        Assert.Equal((2, 5), (set.SearchOptions.Threads, set.SearchOptions.MemoryLimitMegabytes));
    }

    [Fact]
    public void Only_names_meant_for_us_alone_must_be_known()
    {
        Load("""
            /**:
              ros__parameters:
                wheel: {radius: 0.1}
            macbs_planner:
              ros__parameters:
                qos_overrides: {/clock: {subscription: {depth: 1}}}
                merge_bond: 5
            """);

        Assert.EndsWith("params.yaml:7: unknown parameter 'merge_bond'; did you mean 'merge_bound'?", Assert.Single(Warnings));
    }

    [Theory]
    [InlineData("macbs_planner:\n  ros_parameters:\n    threads: 1", "params.yaml:3: 'threads' must be under a node's name and then 'ros__parameters:'")]
    [InlineData("ros__parameters:\n  threads: 1", "params.yaml:1: 'ros__parameters' must be under a node's name")]
    [InlineData("a:\n  ros__parameters: 1", "params.yaml:2: ros__parameters must be lines of")]
    [InlineData("- 1", "params.yaml:1: a parameter file must be")]
    public void A_file_of_another_shape_is_refused(string text, string message) => Assert.StartsWith(message, Refusal(() => Load(text)));

    [Fact]
    public void The_shipped_file_states_every_parameter_as_it_is_declared()
    {
        var path = InCheckout("config/planner.yaml");

        Assert.Equal(
            PlannerParameters.All.Select(parameter => (parameter.Name, parameter.Default)),
            ParameterFile.Read(path).SettingsFor("/any/macbs_planner").Select(setting => (setting.Name, setting.Value)));
        Assert.Equal(PlannerParameters.All.SelectMany(LinesOf), File.ReadLines(path).Skip(3));
    }

    private static string[] LinesOf(Parameter parameter)
    {
        string[] notes = [parameter.Type == ParameterType.Bool ? null : parameter.Allowed, parameter.IsReadOnly ? "read-only" : null];
        var note = string.Join("; ", notes.OfType<string>());
        var initial = parameter.Default.ToString() is var text && text != "''" ? text.Trim('\'') : text;
        return [$"    # {parameter.Description}", $"    {parameter.Name}: {initial}{(note == "" ? "" : "  # " + note)}"];
    }

    private ParameterSet Load(string text, string node = "/macbs_planner") =>
        ParameterSet.Load(ParameterFile.Read(Save("params.yaml", text)).SettingsFor(node), Warnings.Add);
}
