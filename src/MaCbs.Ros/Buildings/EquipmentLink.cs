using MaCbs.Fleet.Execution;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Buildings;

/// <summary>Connects a site's lifts and doors to their topics once it has any, and shows their faults.</summary>
/// <param name="time">The node's.</param>
internal sealed class EquipmentLink(
    ITransport transport, Coordinator coordinator, StatusPublisher status, TimeProvider time, TimeProvider machineTime)
{
    private const string Subject = "equipment";
    private const int MostNamed = 5;

    private IEquipmentTopics? lifts;
    private IEquipmentTopics? doors;
    private string? whyDeaf;
    private double? listensSince;

    public void Update()
    {
        var equipment = coordinator.Equipment;
        if (equipment.Lifts is not [])
            lifts ??= Open(isForLifts: true);
        if (equipment.Doors is not [])
            doors ??= Open(isForLifts: false);
        lifts?.Send(time.Seconds());
        doors?.Send(time.Seconds());
        if (coordinator.Now - listensSince > Opening.SecondsToSilence)
            ShowFaults();
    }

    /// <summary>For a planner that stops: frees the lifts and doors that no robot has been released into.</summary>
    public void LetGo()
    {
        lifts?.LetGo(time.Seconds());
        doors?.LetGo(time.Seconds());
    }

    /// <summary>Without the messages the node goes on, since a gateway may speak for the equipment over HTTP.</summary>
    private IEquipmentTopics Open(bool isForLifts)
    {
        listensSince = coordinator.Now;
        try
        {
#if NO_RMF_MSGS
            throw new TransportException(
                "macbs_ros was built on ros2_dotnet without C# assemblies of rmf_lift_msgs and rmf_door_msgs");
#else
            return isForLifts
                ? new RmfLifts(transport, coordinator.Equipment, status, machineTime)
                : new RmfDoors(transport, coordinator.Equipment, machineTime);
#endif
        }
        catch (TransportException fault)
        {
            whyDeaf = fault.Message;
            return new NoTopics();
        }
    }

    private void ShowFaults()
    {
        var faults = EquipmentHealth.Of(coordinator).Select(each => each.Fault).OfType<string>().ToList();
        if (faults is [])
        {
            status.Clear(Subject);
            return;
        }
        var more = faults.Count > MostNamed ? $"; and {faults.Count - MostNamed} more" : "";
        var deafness = whyDeaf is null ? "" : $"; Open-RMF's topics are not heard: {whyDeaf}";
        status.Warn(Subject, string.Join("; ", faults.Take(MostNamed)) + more + deafness);
    }

    private sealed class NoTopics : IEquipmentTopics
    {
        public void Send(double now)
        {
        }

        public void LetGo(double now)
        {
        }
    }
}
