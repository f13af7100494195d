using MaCbs.Fleet;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Robots;
using MaCbs.Simulation.Network.Vehicles;
using Serilog.Core;

namespace MaCbs.Rig.Scale;

/// <summary>The robots of a run, all on the caller's thread.</summary>
internal interface ICrowd : IDisposable
{
    /// <summary>The true ones, in the site's order.</summary>
    IReadOnlyList<Pose> Poses { get; }

    /// <summary>Runs one <see cref="SimulatedRobot.ControlPeriod"/>.</summary>
    void Step();

    void Attach(int robot, ReleaseProbe probe);
}

/// <summary>ROS robots, each with its own topics, which send odometry ten times a second.</summary>
internal sealed class RosCrowd : ICrowd
{
    private const int StepsPerPose = 5;

    private readonly List<SimulatedRobot> bodies = [];
    private readonly List<SimulatedRobotNode> nodes = [];

    public RosCrowd(ITransport transport, ScaleSite site)
    {
        foreach (var (index, robot) in site.Robots.Index())
        {
            var body = new SimulatedRobot(robot.Start, site.Building.Options);
            var node = new SimulatedRobotNode(
                transport, body, site.Building.Site, "/", TimeProvider.System, Logger.None, $"{robot.Name}/")
            {
                StepsPerPose = StepsPerPose,
            };

            // Real robots do not all speak at the same moment.
            for (var step = 0; step < index / ScaleRun.RobotsPerProbe % StepsPerPose; step++)
                node.Step();
            bodies.Add(body);
            nodes.Add(node);
        }
    }

    public IReadOnlyList<Pose> Poses => bodies.ConvertAll(body => body.Pose);

    public void Step() => nodes.ForEach(node => node.Step());

    public void Attach(int robot, ReleaseProbe probe)
    {
        nodes[robot].Reporting += () => probe.See(bodies[robot].Pose);
        probe.Released += probe.NoteLeave;
    }

    public void Dispose() => nodes.ForEach(node => node.Dispose());
}

/// <summary>VDA 5050 vehicles, each with its own connection to the broker. Half of them also send their position twice a second.</summary>
internal sealed class VehicleCrowd : ICrowd
{
    private readonly ScaleSite site;
    private readonly VehicleYard yard;

    public VehicleCrowd(ScaleSite site, Uri broker)
    {
        this.site = site;
        yard = new VehicleYard(site.Robots, site.Building, broker);
        foreach (var robot in site.Robots)
            yard[robot.Name].SecondsBetweenPoses = 0.5;
    }

    public IReadOnlyList<Pose> Poses => site.Robots.ConvertAll(robot => yard[robot.Name].Pose);

    public void Step() => yard.Step();

    public void Attach(int robot, ReleaseProbe probe)
    {
        var vehicle = yard[site.Robots[robot].Name];
        if (vehicle.Reporting != Reporting.AtNodes)
            throw new ArgumentException("only a vehicle that reports at nodes tells when it does");
        vehicle.PassedNode += () => probe.See(vehicle.Pose);
        vehicle.BaseGrew += probe.NoteLeave;
    }

    public void Dispose() => yard.Dispose();
}
