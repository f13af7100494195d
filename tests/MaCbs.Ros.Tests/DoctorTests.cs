using System.Diagnostics;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Dds;
using MaCbs.Ros.Examination;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Nodes;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using nav_msgs.msg;

namespace MaCbs.Ros.Tests;

[Collection(Loopback.Collection)]
public sealed class DoctorTests : IDisposable
{
    private static readonly string[] Robots = ["good", "slow", "late", "deaf", "volatile", "astray", "absent"];

    private readonly Loopback network = new();
    private readonly CancellationTokenSource stop = new();

    public void Dispose()
    {
        network.Dispose();
        stop.Dispose();
    }

    [Fact]
    public async Task Each_robots_trouble_is_named_with_what_to_change()
    {
        using var planner = StartPlanner("-p", $"robots:=[{string.Join(',', Robots)}]", "-p", "safety_margin:=0.07", "-p", "pose_timeout:=9");
        var site = network.Join("site");
        site.CreatePublisher<OccupancyGrid>("map", Qos.Latched).Publish(TwoRooms.Grid());

        var findings = await Examine(() => planner.Run(null, stop.Token), () => RunRobots(site));

        Assert.Contains(new Finding(Verdict.Ok, "map", "the planner has one, in the frame map"), findings);
        Assert.Contains(findings, each => each is { Subject: "planner", Verdict: Verdict.Ok });
        Assert.Contains(findings, each => each is { Subject: "good", Verdict: Verdict.Ok } && each.Text.StartsWith("pose from odom at"));
        Assert.DoesNotContain(findings, each => each is { Subject: "good", Verdict: not Verdict.Ok });
        Expect("map", Verdict.Warning, "check that its YAML file has a free_thresh of 0.196");
        Expect("slow", Verdict.Warning, "publish it at 5 Hz or more");
        Expect("late", Verdict.Warning, "behind the planner's clock: keep the machines in step");
        Expect("deaf", Verdict.Fault, "nothing subscribes to");
        Expect("volatile", Verdict.Warning, "make it reliable and transient-local");
        Expect("astray", Verdict.Fault, "off its released route, and safety_margin is 0.07 m");
        Expect("absent", Verdict.Fault, "no pose: ");

        void Expect(string robot, Verdict verdict, string text) =>
            Assert.Contains(findings, each => each.Subject == robot && each.Verdict == verdict && each.Text.Contains(text));
    }

    [Fact]
    public async Task A_planner_with_no_map_and_no_robots_is_told_so()
    {
        using var planner = StartPlanner();

        var findings = await Examine(() => planner.Run(null, stop.Token));

        Assert.Contains(new Finding(Verdict.Fault, "map", "the planner has none: waiting for the map. With no map server, run 'macbs dispatch --map M.yaml'"), findings);
        Assert.Contains(findings, each => each is { Subject: "robots", Verdict: Verdict.Warning });
    }

    [Fact]
    public async Task A_turned_map_is_warned_of_and_one_with_unknown_cells_is_not_doubted()
    {
        using var planner = StartPlanner("-p", "robots:=[absent]");
        var grid = TwoRooms.Grid();
        grid.Data[0] = -1;
        grid.Info.Origin = new Fleet.Pose(0, 0, 0.5).ToMessage();
        network.Join("site").CreatePublisher<OccupancyGrid>("map", Qos.Latched).Publish(grid);

        var findings = await Examine(() => planner.Run(null, stop.Token));

        Assert.Contains("a yaw of 0.5 rad",
            Assert.Single(findings, each => each is { Subject: "map", Verdict: Verdict.Warning }).Text);
    }

    [Fact]
    public async Task A_planner_in_another_namespace_is_pointed_to()
    {
        network.Join("site").CreatePublisher<FleetStatus>("hall/macbs_planner/status", Qos.Latched);

        var finding = Assert.Single(await Examine());

        Assert.EndsWith($"give --namespace {network.Namespace}/hall", finding.Text);
    }

    private PlannerNode StartPlanner(params string[] arguments)
    {
        var parameters = new RosArguments("macbs_planner", ["-p", "state_file:=''", .. arguments]).ReadParameters(Assert.Fail);
        return new PlannerNode(network.Join("macbs_planner"), parameters, TimeProvider.System, network.Log.Logger);
    }

    private async Task<List<Finding>> Examine(params Action[] others)
    {
        var doctor = new Doctor(network.Join(Doctor.Name), ParameterSet.Defaults, TimeProvider.System);
        var running = others.Select(other => Task.Factory.StartNew(other, TaskCreationOptions.LongRunning)).ToList();
        var findings = doctor.Examine(TimeSpan.FromSeconds(3), CancellationToken.None);
        await stop.CancelAsync();
        await Task.WhenAll(running);
        return findings;
    }

    private void RunRobots(DdsTransport site)
    {
        foreach (var robot in Robots.Except(["deaf"]))
            site.Subscribe<TimedPlan>($"{robot}/timed_plan", robot == "volatile" ? Qos.Default : Qos.Latched, _ => { });
        var odometry = Robots[..^1].ToDictionary(robot => robot, robot => site.CreatePublisher<Odometry>($"{robot}/odom", Qos.SensorData));
        var running = Stopwatch.StartNew();
        for (var step = 0; !stop.IsCancellationRequested; step++)
        {
            foreach (var (place, (robot, publisher)) in odometry.Index().Where(each => each.Item.Key != "slow" || step % 25 == 0))
            {
                var drift = robot == "astray" ? 0.1 * running.Elapsed.TotalSeconds : 0;
                var message = TwoRooms.Odometry(new(0.6 + (0.8 * (place % 3)), 0.6 + (0.8 * (place / 3)) + drift));
                message.Header = DateTimeOffset.UtcNow.AddSeconds(robot == "late" ? -0.5 : 0).ToHeader("map");
                publisher.Publish(message);
            }
            site.SpinOnce(TimeSpan.Zero);
            Thread.Sleep(20);
        }
    }
}
