using MaCbs.Formats.Text;

namespace MaCbs.Formats.Parameters;

/// <summary>One value that a user gave, before it is checked.</summary>
/// <param name="Name">The name as written.</param>
/// <param name="Value">Null for YAML that no ROS type can hold.</param>
/// <param name="Source">The file and line, or the argument, for messages.</param>
/// <param name="IsShared">It may be meant for other nodes, so a name that we do not know is no mistake.</param>
internal sealed record ParameterSetting(string Name, ParameterValue? Value, string Source, bool IsShared = false)
{
    /// <summary>Reads the argument of <c>-p</c>: <c>name:=value</c>, or <c>node:name:=value</c>.</summary>
    /// <returns>Null where it is for another node than <paramref name="nodeName"/>.</returns>
    /// <exception cref="InputException">It has another form, or the value is not YAML.</exception>
    public static ParameterSetting? Parse(string argument, string nodeName = PlannerParameters.NodeName)
    {
        var source = $"-p {Wording.Quote(argument)}";
        if (argument.Split(":=", 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } target, var text])
            throw InputException.In(source, "write it as name:=value");
        var names = target.Split(':', 2);
        return names is [var node, _] && node != nodeName
            ? null
            : new ParameterSetting(names[^1], ParameterValue.From(YamlReader.ReadValue(text, source)), source);
    }
}
