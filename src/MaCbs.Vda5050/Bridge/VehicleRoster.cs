using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Ros;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;
using MaCbs.Vda5050.Driving;
using MaCbs.Vda5050.Mqtt;
using Serilog;

namespace MaCbs.Vda5050.Bridge;

/// <summary>A link for each vehicle of the site in force, and the broker's news for each.</summary>
/// <param name="address">The broker's, for messages.</param>
internal sealed class VehicleRoster(
    ITransport transport, IBrokerLink broker, string address, FleetOptions options, TimeProvider clock, ILogger log)
    : IDisposable
{
    private readonly Dictionary<string, VehicleLink> byTopic = [];
    private readonly ThrottledLog warnings = new(log, clock);
    private List<SiteRobot> unlinked = [];
    private Site site = Site.Empty;
    private string? outage = $"the bridge has not reached the broker at {address}";

    public IEnumerable<VehicleLink> Links => byTopic.Values;

    public int Count => byTopic.Count;

    public void Use(Site next, double now)
    {
        site = next;
        var vehicles = site.Robots.Where(robot => robot.Vehicle is not null).ToDictionary(robot => robot.Name);

        // A vehicle that was never placed was never sent an order, and the new site may be what places it.
        foreach (var link in Links.Where(link => link.Driver.Watch.Pose is null).ToList())
        {
            // Only the driver that began a pause may end it.
            if (!link.Driver.Assignment.IsPaused)
                Remove(link);
        }
        foreach (var link in Links)
        {
            if (vehicles.ContainsKey(link.Name))
                link.Driver.Use(site);
            link.Handover = Handover.Between(link.Robot, vehicles.GetValueOrDefault(link.Name), now);
            if (link.Handover is null)
                vehicles.Remove(link.Name);
        }
        unlinked = [.. vehicles.Values];
    }

    /// <summary>Passes on what the broker has sent, ends the links that are handed over, and begins new ones.</summary>
    public void Update(double now)
    {
        foreach (var news in broker.Take())
            Hear(news, now);
        foreach (var link in Links.Where(link => link.Handover is not null).ToList())
        {
            link.Handover!.Follow(link.Driver, isConnected: outage is null, now);
            if (link.Handover.IsOver(now))
                Remove(link);
        }
        foreach (var robot in unlinked.FindAll(IsFree))
            Add(robot);
    }

    public void Dispose()
    {
        broker.Dispose();
        foreach (var link in Links)
            link.Dispose();
    }

    private bool IsFree(SiteRobot robot) =>
        !byTopic.ContainsKey(robot.Vehicle!.Topic)
        && !Links.Any(link => link.Name.TrimStart('/') == robot.Name.TrimStart('/'));

    private void Add(SiteRobot robot)
    {
        unlinked.Remove(robot);
        try
        {
            RobotLink.NamespaceOf(robot.Name, transport.Names);
            var driver = new VehicleDriver(robot, site, options, clock, Publish);
            var link = new VehicleLink(transport, robot, driver, warnings);
            link.NoteBroker(outage);
            byTopic[link.Topic] = link;
            foreach (var topic in VehicleWatch.Topics)
                broker.Subscribe($"{link.Topic}/{topic}");
        }
        catch (Exception fault) when (fault is InputException or TransportException)
        {
            log.Error("{Robot:l} cannot be driven: {Fault:l}", Wording.Quote(robot.Name), fault.Message);
        }
    }

    private void Remove(VehicleLink link)
    {
        byTopic.Remove(link.Topic);
        link.Dispose();
        foreach (var topic in VehicleWatch.Topics)
            broker.Unsubscribe($"{link.Topic}/{topic}");
    }

    private void Publish(string topic, byte[] payload) => broker.Publish(topic, payload);

    private VehicleLink? Find(string topic) =>
        byTopic.GetValueOrDefault(topic[..Math.Max(0, topic.LastIndexOf('/'))]);

    private void Hear(BrokerEvent news, double now)
    {
        switch (news)
        {
            case Delivery delivery:
                Find(delivery.Topic)?.Hear(delivery, now);
                break;
            case Denial(var topic):
                Find(topic)?.NoteDenial($"the broker at {address} does not let the bridge subscribe to {topic}");
                break;
            case ConnectionChange change:
                NoteConnection(change.Fault);
                break;
        }
    }

    private void NoteConnection(string? fault)
    {
        outage = fault is null ? null : $"the bridge cannot reach the broker at {address}: {fault}";
        if (outage is null)
            log.Information("connected to {Address:l}", address);
        else
            log.Error("{Outage:l}", outage);
        foreach (var link in Links)
            link.NoteBroker(outage);
    }
}
