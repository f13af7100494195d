using System.Runtime.CompilerServices;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Tests;

public class ReferencePageTests
{
    [Fact]
    public void The_reference_page_is_what_the_declarations_say()
    {
        var path = Path.Join(Path.GetDirectoryName(ThisFile()), "../../docs/reference.md");
        if (Environment.GetEnvironmentVariable("MACBS_WRITE_REFERENCE") == "1")
            File.WriteAllText(path, Page());

        Assert.Equal(Page(), File.ReadAllText(path));
    }

    private static string ThisFile([CallerFilePath] string path = "") => path;

    private static string Page()
    {
        Type[] declarers =
        [
            typeof(PlannerEndpoints), typeof(JobEndpoints), typeof(PoseEndpoints), typeof(RmfEndpoints),
            typeof(StandardEndpoints),
        ];
        var endpoints = declarers
            .SelectMany(declarations => declarations.GetFields()).Where(field => !field.IsLiteral)
            .Select(field => (Endpoint)field.GetValue(null)).ToList();
        var topics = endpoints.OfType<TopicEndpoint>().OrderBy(topic => !topic.IsInput);
        return $"""
            # Reference of `macbs_planner`

            This page is made from the declarations in the code, by `MACBS_WRITE_REFERENCE=1 scripts/test --filter ReferencePage`.
            The fields of our own types are described in [msg](../msg) and [srv](../srv).

            ## Parameters

            A value that is set at run time applies to the next search. A whole number is accepted for a real one.

            | Name | Default | Values | Meaning |
            |---|---|---|---|
            {Rows(PlannerParameters.All, each => $"`{each.Name}` | `{Unquoted(each.Default.ToString())}` | {each.Allowed}{(each.IsReadOnly ? "; read-only" : "")} | {each.Description}")}

            ## Topics

            `<robot>` is a robot's namespace, and `~` is the node's name.

            | | Name | Type | Delivery | Meaning |
            |---|---|---|---|---|
            {Rows(topics, each => $"{(each.IsInput ? "in" : "out")} | `{each.Name}` | {TypeOf(each)} | {Delivery(each.Qos)} | {each.Description}")}

            ## Services

            | Name | Type | Meaning |
            |---|---|---|
            {Rows(endpoints.Where(each => each is not TopicEndpoint), each => $"`{each.Name}` | {TypeOf(each)} | {each.Description}")}

            """;
    }

    private static string Rows<T>(IEnumerable<T> items, Func<T, string> cells) => string.Join('\n', items.Select(item => $"| {cells(item)} |"));

    private static string Unquoted(string yaml) => yaml == "''" ? yaml : yaml.Trim('\'');

    private static string TypeOf(Endpoint endpoint) => $"`{endpoint.Type.FullName.Replace('.', '/')}`";

    private static string Delivery(Qos qos) => qos.IsLatched ? "latched" : qos.IsReliable ? "reliable" : "best effort";
}
