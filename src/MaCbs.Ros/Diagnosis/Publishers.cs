using MaCbs.Ros.Transport;
using ROS2;

namespace MaCbs.Ros.Diagnosis;

/// <summary>The publishers that a node can see at one moment. The graph is read once for each type that is asked about.</summary>
internal sealed class Publishers(ITransport transport)
{
    private const int MostNamed = 4;

    private readonly Dictionary<Type, List<GraphEndpoint>> known = [];

    public NodeNames Names => transport.Names;

    /// <summary>The first few of some topics, for a sentence.</summary>
    public static string List(IReadOnlyList<string> topics)
    {
        var named = string.Join(", ", topics.Take(MostNamed));
        return topics.Count > MostNamed ? $"{named} and {topics.Count - MostNamed} more" : named;
    }

    /// <summary>In the order of their topics.</summary>
    public List<GraphEndpoint> Of<T>() where T : IRosMessage, new()
    {
        if (known.TryGetValue(typeof(T), out var publishers))
            return publishers;
        publishers = [.. transport.FindEndpoints<T>().Where(each => each.IsPublisher).OrderBy(each => each.Topic, StringComparer.Ordinal)];
        known[typeof(T)] = publishers;
        return publishers;
    }

    public List<string> TopicsOf<T>() where T : IRosMessage, new() => [.. Of<T>().Select(each => each.Topic).Distinct()];
}
