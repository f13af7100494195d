using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>A site's simulated lifts and doors, on the same poor network as the robots.</summary>
internal sealed class SimulatedEquipment(Site site, Mishaps mishaps, Random random)
{
    private const double SecondsBetweenRepeats = 0.5;

    private readonly RadioLink<(string Key, double Stamp, Action<Equipment> Deliver)> reports = new(mishaps, random);
    private readonly RadioLink<(string Key, double Stamp, Action Deliver)> requests = new(mishaps, random);
    private readonly Dictionary<string, (object Message, double At)> sent = [];
    private readonly Dictionary<string, double> latest = [];

    public IReadOnlyDictionary<string, SimulatedLift> Lifts { get; } =
        site.Lifts.ToDictionary(lift => lift.Name, lift => new SimulatedLift(lift));

    public IReadOnlyDictionary<string, SimulatedDoor> Doors { get; } =
        site.Doors.ToDictionary(door => door.Name, door => new SimulatedDoor(door));

    /// <summary>The names of the lifts and doors that are neither heard nor reached.</summary>
    public HashSet<string> Silent { get; } = [];

    public bool IsEmpty { get; } = site.Lifts.Count + site.Doors.Count == 0;

    public bool IsAtRest => Lifts.Values.All(lift => lift.IsAtRest) && Doors.Values.All(door => door.IsAtRest);

    public void Report(Equipment equipment, double now)
    {
        if (IsEmpty)
            return;
        foreach (var (name, state) in Lifts.Select(each => (each.Key, each.Value.State)))
            Send(reports, $"lift {name}", name, state, (Equipment to) => to.See(name, state), now);
        foreach (var (name, state) in Doors.Select(each => (each.Key, each.Value.State)))
            Send(reports, $"door {name}", name, state, (Equipment to) => to.See(name, state), now);
        foreach (var deliver in Received(reports, now))
            deliver(equipment);
    }

    public void TakeRequests(Equipment equipment, double now)
    {
        if (IsEmpty)
            return;
        foreach (var request in equipment.LiftRequests)
            Send(requests, $"to lift {request.Lift}", request.Lift, request, () => Lifts[request.Lift].Take(request), now);
        foreach (var request in equipment.DoorRequests)
            Send(requests, $"to door {request.Door}", request.Door, request, () => Doors[request.Door].Take(request), now);
    }

    /// <summary>Lets some seconds pass, in which the lifts carry the robots that stand in them.</summary>
    public void Pass(double seconds, double now, IEnumerable<SimulatedRobot> robots)
    {
        foreach (var deliver in Received(requests, now))
            deliver();
        foreach (var door in Doors.Values)
            door.Pass(seconds);
        foreach (var lift in Lifts.Values)
        {
            var from = lift.Floor;
            lift.Pass(seconds);
            foreach (var robot in lift.Floor == from ? [] : robots.Where(robot => robot.Floor == from))
                robot.RideIfIn(lift.Lift, lift.Floor);
        }
    }

    /// <summary>A message goes when it changes, and is then repeated.</summary>
    private void Send<T>(RadioLink<(string, double, T)> link, string key, string name, object message, T deliver, double now)
    {
        var (last, at) = sent.GetValueOrDefault(key);
        if (Silent.Contains(name) || (message.Equals(last) && now - at < SecondsBetweenRepeats))
            return;
        sent[key] = (message, now);
        link.Send((key, now, deliver), now);
    }

    /// <summary>As on a topic, no message overtakes a later one from the same sender.</summary>
    private List<T> Received<T>(RadioLink<(string Key, double Stamp, T Deliver)> link, double now)
    {
        List<T> received = [];
        while (link.TryReceive(now, out var message))
        {
            if (message.Stamp < latest.GetValueOrDefault(message.Key))
                continue;
            latest[message.Key] = message.Stamp;
            received.Add(message.Deliver);
        }
        return received;
    }
}
