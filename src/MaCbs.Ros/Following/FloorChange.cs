using geometry_msgs.msg;
using MaCbs.Formats;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Following;

/// <summary>
/// One change of a robot's map: it is loaded, and the localiser is put in the cabin. Each step is tried until it works.
/// </summary>
internal sealed class FloorChange(
    FloorOrder order, Pose arrival, IMapServer maps, IPublisher<PoseWithCovarianceStamped> initialPoses,
    PoseRules rules)
{
    private const double SecondsToAnswer = 20;
    private const double SecondsToRetry = 2;

    // The localiser takes the map, and then the pose, from topics that it does not answer.
    private const double SecondsToSettle = 0.5;

    // In metres and radians. It is less than what the planner asks.
    private const double NearArrival = 0.25;
    private const double Variance = 0.05 * 0.05;

    private Task<string?>? loading;
    private bool isLoaded;
    private double? placedAt;
    private double dueAt = double.NegativeInfinity;

    public string Floor => order.Floor;

    /// <summary>Why it does not get on, or null.</summary>
    public string? Fault { get; private set; }

    /// <summary>Does what is due. True once the robot has been seen in the cabin on the new map.</summary>
    public bool Step(Sighting? seen)
    {
        var now = rules.Now;
        if (!isLoaded)
        {
            Load(now);
            return false;
        }
        if (seen?.Moment.Seconds > placedAt + SecondsToSettle && IsAtArrival(seen.Pose))
            return true;
        if (now < dueAt)
            return false;
        Fault = placedAt is null ? null : "the localiser has not taken the pose on initialpose";
        PublishArrival();
        placedAt = now;
        dueAt = now + SecondsToRetry + rules.Timeout;
        return false;
    }

    private void Load(double now)
    {
        if (loading is null && now >= dueAt)
        {
            loading = order.MapFile == ""
                ? Task.FromResult<string?>("the site gives the floor neither a map nor a robot_map")
                : maps.Load(order.MapFile);
            dueAt = now + SecondsToAnswer;
        }
        if (loading is null || (!loading.IsCompleted && now < dueAt))
            return;
        Fault = loading.IsCompleted ? loading.Result : $"the map server has not loaded {Wording.Quote(order.MapFile)}";
        isLoaded = Fault is null;
        loading = null;
        dueAt = now + (isLoaded ? SecondsToSettle : SecondsToRetry);
    }

    private bool IsAtArrival(Pose pose) => pose.Position.DistanceTo(arrival.Position) <= NearArrival
        && Math.Abs(Pose.Turn(pose.Yaw, arrival.Yaw)) <= NearArrival;

    private void PublishArrival()
    {
        var message = new PoseWithCovarianceStamped
        {
            Header = rules.Time.GetUtcNow().ToHeader(order.Frame),
            Pose = { Pose = arrival.ToMessage() },
        };

        // The diagonal's entries for x, y and the heading.
        foreach (var entry in (int[])[0, 7, 35])
            message.Pose.Covariance[entry] = Variance;
        initialPoses.Publish(message);
    }
}
