using geometry_msgs.msg;
using MaCbs.Formats;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using Serilog;

namespace MaCbs.Ros.Following;

/// <summary>What a plan says of its floor.</summary>
/// <param name="MapFile">Empty if the site names none.</param>
/// <param name="Arrival">Where a lift has put the robot, until the planner has seen it there.</param>
internal sealed record FloorOrder(string Floor, string Frame, string MapFile, Fleet.Pose? Arrival);

/// <summary>Knows which floor's map a robot has, says so on <c>floor</c>, and changes the map after a ride.</summary>
/// <remarks>Whatever else changes the robot's map may say so on that topic too.</remarks>
internal sealed class FloorKeeper : IDisposable
{
    private const string Topic = "floor";
    private const double SecondsOfEcho = 2;

    private readonly PoseRules rules;
    private readonly ILogger log;
    private readonly IMapServer maps;
    private readonly IPublisher<std_msgs.msg.String> words;
    private readonly IPublisher<PoseWithCovarianceStamped> initialPoses;
    private readonly IDisposable subscription;
    private readonly Dictionary<string, double> saidAt = [];
    private FloorChange? change;
    private string? floor;
    private string? frame;

    public FloorKeeper(ITransport transport, PoseRules rules, ILogger log)
    {
        this.rules = rules;
        this.log = log;
        maps = OpenMaps(transport);
        words = transport.CreatePublisher<std_msgs.msg.String>(Topic, Qos.Latched);
        initialPoses = transport.CreatePublisher<PoseWithCovarianceStamped>("initialpose", Qos.Default);
        subscription = transport.Subscribe<std_msgs.msg.String>(Topic, Qos.Latched, word => Hear(word.Data.Trim()));
    }

    /// <summary>The one whose map the robot has. Null until that is known.</summary>
    public string? Floor => floor;

    /// <summary>Does what is due for the robot to have the map of its plan's floor.</summary>
    /// <param name="seen">A fresh pose in the plan's frame, or null.</param>
    public void Step(FloorOrder order, Sighting? seen)
    {
        // Without an arrival the planner's word counts for a robot that has just started, or is seen in a new frame.
        var isTold = order.Arrival is null && seen is not null && floor != order.Floor
            && (floor is null || order.Frame != (frame ?? order.Frame));
        if (isTold)
            Say(order.Floor);
        if (floor == order.Floor || order.Arrival is null || change?.Floor != order.Floor)
            change = null;
        if (floor != order.Floor && order.Arrival is { } arrival)
            Change(order, arrival, seen);
        else if (floor != order.Floor && floor is not null)
            Complain(order, $"the robot has the map of {Wording.Quote(floor)}");
        if (floor == order.Floor)
            frame = order.Frame;
    }

    public void Dispose() => Array.ForEach([maps, words, initialPoses, subscription], each => each.Dispose());

    private static IMapServer OpenMaps(ITransport transport)
    {
        try
        {
#if NO_NAV2_MSGS
            throw new TransportException("macbs_ros was built on ros2_dotnet without C# assemblies of nav2_msgs");
#else
            return new Nav2Maps(transport);
#endif
        }
        catch (TransportException fault)
        {
            return new NoMapServer(fault.Message);
        }
    }

    private void Change(FloorOrder order, Fleet.Pose arrival, Sighting? seen)
    {
        change ??= new FloorChange(order, arrival, maps, initialPoses, rules);
        var isDone = change.Step(seen);
        if (isDone)
        {
            maps.ClearCostmaps();
            Say(order.Floor);
        }
        else if (change.Fault is { } fault)
        {
            Complain(order, $"{fault}. It tries again, unless the robot changes its own map and says so on '{Topic}'");
        }
    }

    private void Complain(FloorOrder order, string why) =>
        rules.Log.Warn(Topic, $"it stands, as its plan is on the floor {Wording.Quote(order.Floor)}: {why}");

    private void Hear(string word)
    {
        var isEcho = saidAt.TryGetValue(word, out var then) && Math.Abs(rules.Now - then) < SecondsOfEcho;
        if (!isEcho && word != "" && word != floor)
            Say(word);
    }

    private void Say(string word)
    {
        floor = word;
        saidAt[word] = rules.Now;
        words.Publish(new std_msgs.msg.String { Data = word });
        log.Information("has the map of the floor {Floor:l}", Wording.Quote(word));
    }

    private sealed class NoMapServer(string why) : IMapServer
    {
        public Task<string?> Load(string file) => Task.FromResult<string?>(why);

        public void ClearCostmaps()
        {
        }

        public void Dispose()
        {
        }
    }
}
