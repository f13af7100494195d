using MaCbs.Ros.Endpoints;
using nav_msgs.msg;

namespace MaCbs.Ros.Diagnosis;

/// <summary>Says why no map or mask may have come, from the publishers that can be seen.</summary>
internal static class MapAdvice
{
    /// <summary>Null where there is no map anywhere.</summary>
    /// <param name="publishers">Those that can be seen.</param>
    /// <param name="isNeeded">False for a fleet that runs on layouts, to which other topics' grids are nothing.</param>
    public static string? ForMap(Publishers publishers, bool isNeeded)
    {
        var topic = publishers.Names.ResolveTopic(PlannerEndpoints.Map.Name);
        var others = publishers.TopicsOf<OccupancyGrid>();
        if (others.Contains(topic))
            return OfQos(topic, publishers);
        List<string> likely = [.. others.Where(other => !IsMask(other)).OrderBy(other => other.Contains("costmap"))];
        return likely is [] || !isNeeded
            ? null
            : $"nothing publishes {topic}, but there is a map on {Publishers.List(likely)}: {Remedy("map_topic", "map", likely[0])}";
    }

    /// <summary>Null where there is no such mask anywhere, as on most sites.</summary>
    /// <param name="publishers">Those that can be seen.</param>
    /// <param name="name">The mask's topic, as the node writes it.</param>
    /// <param name="word">What its launch argument begins with, and a likely topic has in its name.</param>
    /// <param name="mask">What users call it.</param>
    public static string? ForMask(Publishers publishers, string name, string word, string mask)
    {
        var topic = publishers.Names.ResolveTopic(name);
        var others = publishers.TopicsOf<OccupancyGrid>();
        if (others.Contains(topic))
            return OfQos(topic, publishers);
        var likely = others.FindAll(other => other.Contains(word));
        return likely is []
            ? null
            : $"routes ignore the {mask} on {Publishers.List(likely)}: {Remedy($"{word}_topic", name, likely[0])}";
    }

    private static bool IsMask(string topic) => topic.Contains("mask") || topic.Contains("keepout");

    private static string Remedy(string argument, string name, string topic) =>
        $"launch with {argument}:={topic}, or remap with -r {name}:={topic}";

    private static string? OfQos(string topic, Publishers publishers)
    {
        var own = publishers.Of<OccupancyGrid>().FindAll(each => each.Topic == topic);
        if (!own.Exists(each => each.IsReliable))
            return $"{topic} is published best-effort, which a reliable subscriber cannot hear: make it reliable and transient-local";
        if (!own.Exists(each => each is { IsReliable: true, IsLatched: true }))
            return $"{topic} is published volatile, so what was sent before this node came is lost: make it transient-local";
        return $"{topic} has a publisher that has sent nothing; a Nav2 map_server must be activated by its lifecycle manager";
    }
}
