using geometry_msgs.msg;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using nav_msgs.msg;
using tf2_msgs.msg;

namespace MaCbs.Ros.Diagnosis;

/// <summary>Says why no pose may have come from a robot, from the publishers that can be seen.</summary>
internal sealed class PoseAdvice(Publishers publishers, PoseRules rules)
{
    private readonly List<string> poseTopics =
    [
        .. publishers.TopicsOf<Odometry>(),
        .. publishers.TopicsOf<PoseWithCovarianceStamped>().Where(topic => !topic.EndsWith("/initialpose", StringComparison.Ordinal)),
        .. publishers.TopicsOf<TFMessage>().Where(topic => !topic.EndsWith("_static", StringComparison.Ordinal)),
    ];

    /// <param name="robot">Its namespace, as the node writes it.</param>
    /// <param name="heard">The namespaces of the robots that do have a pose, in full.</param>
    /// <returns>Null where no pose is published anywhere.</returns>
    public string? For(string robot, IReadOnlySet<string> heard)
    {
        var ownTf = Resolve(PoseEndpoints.Tf, robot);
        var sharedTf = Resolve(PoseEndpoints.SharedTf, robot);
        var odometry = Resolve(PoseEndpoints.Odometry, robot);
        var amcl = Resolve(PoseEndpoints.Amcl, robot);
        List<string> wanted = rules.Source switch
        {
            PoseSource.Tf => [ownTf],
            PoseSource.Amcl => [amcl],
            PoseSource.Odom => [odometry],
            _ => [ownTf, amcl, odometry],
        };
        var published = wanted.FindAll(poseTopics.Contains);
        if (published.Contains(ownTf))
            return OfTf(ownTf, Resolve(PoseEndpoints.StaticTf, robot), rules.BaseFrame);
        if (published is [var first, ..])
            return $"{first} has a publisher that has sent nothing" + (first == amcl ? "; AMCL needs an initial pose" : "");

        List<string> likely = [.. poseTopics.Where(topic => topic != sharedTf && !heard.Contains(NamespaceOf(topic)))];
        var silence = $"nothing publishes {string.Join(" or ", wanted)}";
        if (likely.Find(new[] { ownTf, amcl, odometry }.Contains) is { } other)
            return $"{silence}, but {other} is there: set pose_source to auto";
        if (likely is not [])
        {
            var nearestFirst = likely.OrderByDescending(topic => Letters(topic).Contains(Letters(robot))).ToList();
            return $"{silence}, but there are poses on {Publishers.List(nearestFirst)}: name each robot by its namespace, or remap";
        }
        return wanted.Contains(ownTf) && poseTopics.Contains(sharedTf)
            ? OfTf(sharedTf, Resolve(PoseEndpoints.SharedStaticTf, robot), $"{robot}/{rules.BaseFrame}".TrimStart('/'))
            : null;
    }

    private static string NamespaceOf(string topic) => topic[..topic.LastIndexOf('/')];

    private static string Letters(string name) => string.Concat(name.Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant();

    private string Resolve(Endpoint endpoint, string robot) => publishers.Names.ResolveTopic(endpoint.NameFor(robot));

    private string OfTf(string topic, string staticTopic, string frame) =>
        publishers.Of<TFMessage>().Exists(each => each.Topic == staticTopic && !(each.IsReliable && each.IsLatched))
            ? $"{staticTopic} has a publisher that cannot be heard: make it reliable and transient-local"
            : $"{topic} has no moving frame {Wording.Quote(frame)}: set base_frame to the robot's own";
}
