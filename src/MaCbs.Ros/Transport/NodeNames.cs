using MaCbs.Formats;

namespace MaCbs.Ros.Transport;

/// <summary>A node's name and namespace, and what its topic and service names stand for, by the rules of ROS 2.</summary>
internal sealed class NodeNames
{
    // Leaves room for the prefixes and suffixes that DDS adds within its 255 characters.
    private const int MaxLength = 240;

    private readonly List<(string Scheme, string From, string To)> rules = [];

    /// <param name="name">The node's name unless a rule changes it.</param>
    /// <param name="remappings">Rules as they follow <c>-r</c>: <c>[node:]from:=to</c>. The first that matches applies.</param>
    /// <exception cref="InputException">A rule or a name in it is not valid.</exception>
    public NodeNames(string name, params IEnumerable<string> remappings)
    {
        var parsed = remappings.Select(Rule.Parse).ToList();
        Name = parsed.Find(rule => rule.IsFor(name) && rule.From is "__node" or "__name")?.To ?? name;
        if ((Name.Contains('/') ? "it has a '/'" : Fault(Name)) is { } nameFault)
            throw new InputException($"'{Name}' cannot be a node's name: {nameFault}");

        parsed.RemoveAll(rule => !rule.IsFor(Name));
        Namespace = parsed.Find(rule => rule.From == "__ns")?.To ?? "/";
        if (Namespace != "/" && (Namespace.StartsWith('/') ? Fault(Namespace[1..]) : "it must begin with '/'") is { } namespaceFault)
            throw new InputException($"'{Namespace}' cannot be a namespace: {namespaceFault}");

        foreach (var rule in parsed.Where(rule => rule.From is not ("__node" or "__name" or "__ns")))
            rules.Add((rule.Scheme, Expand(rule.From), Expand(rule.To)));
    }

    public string Name { get; }

    public string Namespace { get; }

    /// <summary>The SROS 2 enclave that the command line names.</summary>
    public string? Enclave { get; init; }

    public string FullName => InNamespace(Name);

    /// <summary>Why this is no relative name, such as <c>floor1/robot2</c>, or null where it is one.</summary>
    public static string? Fault(string name)
    {
        if (name.Length > MaxLength)
            return $"it has more than {MaxLength} characters";
        if (name.Any(c => !char.IsAsciiLetterOrDigit(c) && c is not ('_' or '/')))
            return "only letters, digits, '_' and '/' are allowed";
        var tokens = name.Split('/');
        return tokens.Contains("") ? "it is empty, or has an empty part"
            : tokens.Any(token => char.IsAsciiDigit(token[0])) ? "no part of it may begin with a digit"
            : null;
    }

    /// <exception cref="InputException">The name is not valid.</exception>
    public string ResolveTopic(string topic) => Resolve("rostopic://", topic);

    /// <exception cref="InputException">The name is not valid.</exception>
    public string ResolveService(string service) => Resolve("rosservice://", service);

    private string Resolve(string scheme, string name)
    {
        var full = Expand(name);
        return rules.Find(rule => rule.From == full && (rule.Scheme == "" || rule.Scheme == scheme)).To ?? full;
    }

    private string Expand(string name)
    {
        var full = name switch
        {
            ['/', ..] => name,
            "~" or ['~', '/', ..] => FullName + name[1..],
            _ => InNamespace(name),
        };
        return Fault(full[1..]) is { } fault ? throw new InputException($"'{name}' cannot be a topic or service: {fault}") : full;
    }

    private string InNamespace(string name) => $"{Namespace.TrimEnd('/')}/{name}";

    private sealed record Rule(string? Node, string Scheme, string From, string To)
    {
        public static Rule Parse(string text)
        {
            if (text.Split(":=") is not [{ Length: > 0 } from, { Length: > 0 } to])
                throw new InputException($"the remapping '{text}' must have the form from:=to");
            var scheme = Array.Find(["rostopic://", "rosservice://"], from.Contains) ?? "";
            return (scheme == "" ? from : from.Replace(scheme, "")).Split(':', 2) switch
            {
                [var node, var name] => new Rule(node, scheme, name, to),
                var name => new Rule(null, scheme, name[0], to),
            };
        }

        public bool IsFor(string node) => Node is null || Node == node;
    }
}
