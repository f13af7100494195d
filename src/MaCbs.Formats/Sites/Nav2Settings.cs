using MaCbs.Formats.Text;

namespace MaCbs.Formats.Sites;

/// <summary>One node's parameters by their full names, since ROS 2 takes 'a: {b: 1}' and 'a.b: 1' alike.</summary>
internal sealed class Nav2Settings
{
    private readonly Dictionary<string, YamlNode> settings = [];

    public Nav2Settings(YamlMapping? parameters) => Flatten(parameters, "");

    public YamlNode? Find(string name) => settings.GetValueOrDefault(name);

    /// <summary>The values of a key in any plugin, each with the name of that plugin's section.</summary>
    public IEnumerable<(string Section, YamlNode Value)> FindEverywhere(string key) => settings
        .Where(each => each.Key.EndsWith($".{key}", StringComparison.Ordinal))
        .Select(each => (each.Key[..^(key.Length + 1)], each.Value));

    private void Flatten(YamlMapping? mapping, string prefix)
    {
        foreach (var (key, value) in mapping?.Entries ?? [])
        {
            if (value is YamlMapping inner)
                Flatten(inner, $"{prefix}{key.Text}.");
            else
                settings[prefix + key.Text] = value;
        }
    }
}
