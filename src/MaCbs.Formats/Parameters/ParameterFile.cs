using MaCbs.Formats.Text;

namespace MaCbs.Formats.Parameters;

/// <summary>A ROS 2 parameter file: sections for node names, which may have namespaces and wildcards.</summary>
internal sealed class ParameterFile
{
    private const string Marker = "ros__parameters";
    private const int MaxNameLength = 1000;

    private readonly List<(string[] Pattern, YamlNode Parameters)> sections = [];

    private ParameterFile()
    {
    }

    /// <summary>The full names, without wildcards, that the file has a section for.</summary>
    public IEnumerable<string> NodeNames =>
        sections.Where(section => !section.Pattern.Any(IsWildcard)).Select(section => "/" + string.Join('/', section.Pattern)).Distinct();

    /// <summary>A full name that the narrowest section such as <c>/*/node</c> matches, or null if there is none.</summary>
    public string? ExampleOf(string node) => sections
        .Where(section => section.Pattern[^1] == node)
        .Select(section => section.Pattern.Where(token => token != "**").Select(token => token == "*" ? "any" : token).ToList())
        .OrderByDescending(tokens => tokens.Count)
        .Select(tokens => "/" + string.Join('/', tokens))
        .FirstOrDefault();

    /// <exception cref="InputException">It cannot be read, or is no parameter file.</exception>
    public static ParameterFile Read(string path)
    {
        var file = new ParameterFile();
        if (YamlReader.ReadFile(path) is { IsNull: false } root)
            file.FindSections(root.AsMapping("a parameter file", $"node names, each with '{Marker}:' under it"), "");
        return file;
    }

    /// <summary>The settings for a node of this full name, such as /floor1/macbs_planner, in the file's order.</summary>
    /// <param name="inheritedFrom">The full names of nodes whose settings it takes as well. Those come first, so its own win.</param>
    public IReadOnlyList<ParameterSetting> SettingsFor(string fullNodeName, params string[] inheritedFrom)
    {
        bool IsOwn(string[] pattern) => Matches(pattern, Tokens(fullNodeName));
        var settings = new List<ParameterSetting>();
        foreach (var (pattern, parameters) in sections.OrderBy(section => IsOwn(section.Pattern)))
        {
            if ((IsOwn(pattern) || inheritedFrom.Any(name => Matches(pattern, Tokens(name)))) && parameters is YamlMapping mapping)
                Flatten(mapping, "", IsWildcard(pattern[^1]), settings);
        }
        return settings;
    }

    /// <summary>
    /// Refuses a file whose section for the planner misses this node by a namespace or a slip of the pen.
    /// </summary>
    /// <param name="names">The node's full name, and those of the nodes whose settings it takes as well.</param>
    /// <exception cref="InputException">
    /// The node would run on its defaults, and so plan for robots of another size.
    /// </exception>
    public void RequireSectionFor(params string[] names)
    {
        var applying = sections.FindAll(section => names.Any(name => Matches(section.Pattern, Tokens(name))));
        if (applying.Exists(section => !IsWildcard(section.Pattern[^1])))
            return;
        foreach (var (pattern, parameters) in sections.Where(section => !section.Parameters.IsNull))
        {
            // One of several planners may add a section of its own to what they all share.
            var isOfAnother = applying is not [] && pattern is [_, .., PlannerParameters.NodeName];
            if (Wording.IsSlipFor(pattern[^1], PlannerParameters.NodeName) && !isOfAnother)
            {
                throw parameters.Place.Fault("these parameters are for "
                    + $"/{string.Join('/', pattern)}, and would not reach "
                    + $"{names[0]}; put them under '/**/{PlannerParameters.NodeName}:'");
            }
        }
    }

    private static string[] Tokens(string name) => name.Split('/', StringSplitOptions.RemoveEmptyEntries);

    private static bool IsWildcard(string token) => token is "*" or "**";

    private static bool Matches(string[] pattern, string[] name)
    {
        // matched[n]: the pattern so far covers the first n tokens of the name.
        var matched = new bool[name.Length + 1];
        matched[0] = true;
        foreach (var token in pattern)
        {
            var next = new bool[matched.Length];
            for (var n = 0; n < next.Length; n++)
                next[n] = token == "**" ? matched[n] || (n > 0 && next[n - 1]) : n > 0 && matched[n - 1] && (token == "*" || token == name[n - 1]);
            matched = next;
        }
        return matched[^1];
    }

    private static string Join(string prefix, YamlScalar key) => prefix.Length + key.Text.Length <= MaxNameLength
        ? prefix + key.Text
        : throw key.Place.Fault($"a name is longer than {MaxNameLength} characters");

    private static void Flatten(YamlMapping mapping, string prefix, bool isShared, List<ParameterSetting> settings)
    {
        foreach (var (key, value) in mapping.Entries)
        {
            var name = Join(prefix, key);
            // `ros2 param dump` writes these for any node.
            var isOfRos = name.StartsWith("qos_overrides.", StringComparison.Ordinal) || name == "start_type_description_service";
            if (value is YamlMapping group)
                Flatten(group, name + ".", isShared, settings);
            else
                settings.Add(new ParameterSetting(name, ParameterValue.From(value), key.Place.ToString(), isShared || isOfRos));
        }
    }

    private void FindSections(YamlMapping mapping, string node)
    {
        foreach (var (key, value) in mapping.Entries)
        {
            if (key.Text == Marker && Tokens(node) is [_, ..] pattern)
                sections.Add((pattern, value.IsNull ? value : value.AsMapping(Marker, "lines of 'name: value'")));
            else if (key.Text == Marker)
                throw key.Place.Fault($"'{Marker}' must be under a node's name, such as '{PlannerParameters.NodeName}:' or '/**:'");
            else if (value is YamlMapping inner)
                FindSections(inner, Join(node + "/", key));
            else if (!value.IsNull)
                throw key.Place.Fault($"{Wording.Quote(key.Text)} must be under a node's name and then '{Marker}:', with two underscores");
        }
    }
}
