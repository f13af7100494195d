using System.Diagnostics;
using System.Security.Cryptography;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using nav_msgs.msg;
using Path = System.IO.Path;

namespace MaCbs.Ros.Tests;

[Collection(Loopback.Collection)]
public class FastDdsTests
{
    [Fact]
    public async Task Maps_come_from_Fast_DDS_in_either_byte_order_and_a_plan_goes_to_it()
    {
        var program = await BuildPeer();
        using var network = new Loopback();
        var node = network.Join("node");
        var maps = new List<OccupancyGrid>();
        node.Subscribe<OccupancyGrid>("map", Qos.Latched with { Depth = 3 }, maps.Add);
        node.CreatePublisher<TimedPlan>("robot1/timed_plan", Qos.Latched).Publish(new TimedPlan
        {
            Header = { Stamp = { Sec = 1, Nanosec = 2 }, FrameId = "map" },
            Robot = "robot1",
            Revision = 5_000_000_000,
            Waypoints =
            [
                new() { Pose = { Position = { X = 1.5, Y = -2 } }, Departure = { Sec = 3 }, After = [new() { Robot = "r2", Waypoint = 7 }] },
                new() { Arrival = { Sec = 4, Nanosec = 5 } },
            ],
            Released = 1,
        });

        using var peer = StartPeer(program, network);
        try
        {
            var printed = peer.StandardOutput.ReadLineAsync();
            network.SpinUntil(() => maps.Count == 2 && printed.IsCompleted, node);
            Assert.Equal("1 2 map robot1 5000000000 [ 1.5 -2 0 0 0 0 1 0 0 3 0 r2 7 ] [ 0 0 0 0 0 0 1 4 5 0 0 ] 1", await printed);
        }
        finally
        {
            peer.Kill();
        }

        Assert.Equal(["little", "big"], maps.Select(grid => grid.Header.FrameId));
        Assert.All(maps.Select(grid => grid.ToMap()), map =>
        {
            Assert.Equal((400, 300, 0.05, new Fleet.Pose(-1.5, 2.25)), (map.Width, map.Height, map.Resolution, map.Origin));
            Assert.Equal(Enumerable.Range(0, 400 * 300).Select(i => (sbyte)((i % 102) - 1)), map.Cells.ToArray());
        });
        Assert.Contains(network.Log.Lines, line => line.Contains("/map") && line.Contains("deserialization"));
    }

    [Fact]
    public async Task A_request_from_Fast_DDS_is_never_served_and_the_log_says_what_to_do()
    {
        var program = await BuildPeer();
        using var network = new Loopback();
        var node = network.Join("node");
        var served = 0;
        node.Serve<CancelGoals, CancelGoals_Request, CancelGoals_Response>("cancel", _ =>
        {
            served++;
            return Task.FromResult(new CancelGoals_Response());
        });
        node.CreatePublisher<TimedPlan>("robot1/timed_plan", Qos.Latched).Publish(new TimedPlan());

        using var peer = StartPeer(program, network);
        try
        {
            var printed = peer.StandardOutput.ReadLineAsync();
            network.SpinUntil(() => printed.IsCompleted && network.Log.Lines.Any(line => line.Contains("RMW_IMPLEMENTATION")), node);
            for (var request = 0; request < 10; request++)
            {
                await peer.StandardInput.WriteLineAsync();
                node.SpinOnce(TimeSpan.FromMilliseconds(50));
            }
        }
        finally
        {
            peer.Kill();
        }

        Assert.Equal(0, served);
    }

    private static Process StartPeer(string program, Loopback network) =>
        Process.Start(new ProcessStartInfo(program, [$"{Loopback.Settings.Domain}", network.Namespace])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });

    private static async Task<string> BuildPeer()
    {
        var source = Path.Combine(AppContext.BaseDirectory, "Wire", "fast_dds_peer.cpp");
        var program = Path.ChangeExtension(source, Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(source)), 0, 8));
        if (File.Exists(program))
            return program;

        using var compiler = Process.Start(
            new ProcessStartInfo("g++", ["-std=c++17", source, "-o", program, "-lfastrtps", "-lfastcdr"]) { RedirectStandardError = true });
        var errors = await compiler.StandardError.ReadToEndAsync();
        await compiler.WaitForExitAsync();
        Assert.True(compiler.ExitCode == 0, $"The peer needs the packages in tests/packages.txt.\n{errors}");
        return program;
    }
}
