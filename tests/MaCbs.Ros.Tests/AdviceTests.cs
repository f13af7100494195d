using geometry_msgs.msg;
using MaCbs.Ros.Diagnosis;
using MaCbs.Ros.Transport;
using nav_msgs.msg;
using tf2_msgs.msg;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

/// <summary>What a planner that waits for a map or a pose says of the topics that it sees.</summary>
public sealed class AdviceTests : NodeTest
{
    [Theory]
    [InlineData("/a/global_costmap/costmap /robot1/map", "there is a map on /robot1/map, /a/global_costmap/costmap")]
    [InlineData("/robot1/keepout_filter_mask /robot1/map", "launch with map_topic:=/robot1/map, or remap with -r map:=/robot1/map")]
    [InlineData("/map:best-effort", "/map is published best-effort")]
    [InlineData("/map:volatile", "make it transient-local")]
    [InlineData("/map", "must be activated")]
    public void Without_a_map_it_names_the_likely_topics_or_the_QoS_until_one_comes(string publishers, string advice)
    {
        See(publishers);

        LookAgain();

        Assert.Contains(advice, Status.Reason);
        Assert.Single(log.Lines, line => line.Contains(advice));
        ros.Send("map", Grid(), Qos.Latched);
        SpinUntil(() => !Status.Reason.Contains(advice));
    }

    [Fact]
    public void A_keep_out_mask_on_another_topic_is_warned_of_while_the_fleet_drives()
    {
        See("/map /robot1/keepout_filter_mask /robot1/speed_filter_mask");
        Drive();

        LookAgain();

        Assert.StartsWith("routes ignore the keep-out mask on /robot1/keepout_filter_mask: launch with keepout_topic:=", Status.Reason);
    }

    [Fact]
    public void With_nothing_to_be_seen_it_only_says_that_it_waits()
    {
        LookAgain();

        Assert.Equal(("waiting for the map", ""), (Status.Reason, Robot("robot1").Reason));
    }

    [Theory]
    [InlineData("auto", "/a/odom /Robot_1/odom /a/initialpose", "there are poses on /Robot_1/odom, /a/odom: name each")]
    [InlineData("tf", "/robot1/odom", "/robot1/odom is there: set pose_source to auto")]
    [InlineData("amcl", "/robot1/amcl_pose", "AMCL needs an initial pose")]
    [InlineData("auto", "/robot1/tf", "/robot1/tf has no moving frame 'base_link'")]
    [InlineData("auto", "/tf", "/tf has no moving frame 'robot1/base_link'")]
    [InlineData("tf", "/robot1/tf /robot1/tf_static:volatile", "/robot1/tf_static has a publisher that cannot be heard")]
    public void Without_a_pose_it_names_the_likely_cause(string source, string publishers, string advice)
    {
        Start(null, "-p", $"pose_source:={source}");
        See(publishers);

        LookAgain();

        Assert.Contains(advice, Robot("robot1").Reason);
        Assert.Single(log.Lines, line => line.Contains(advice));
    }

    [Fact]
    public void The_topics_of_a_robot_that_is_heard_are_not_offered_for_another()
    {
        Start(null, "-p", "robots:=[robot1, robot2]");
        See("/robot1/odom /odom");
        ros.Send("robot1/odom", Odometry(West), Qos.SensorData);

        LookAgain();

        Assert.Contains("there are poses on /odom:", Robot("robot2").Reason);
        ros.Send("robot2/odom", Odometry(East), Qos.SensorData);
        SpinUntil(() => Robot("robot2").Reason == "");
    }

    private void See(string publishers)
    {
        foreach (var parts in publishers.Split(' ').Select(publisher => publisher.Split(':')))
        {
            var type = parts[0].Split('/')[^1] switch
            {
                "odom" => typeof(Odometry),
                "amcl_pose" or "initialpose" => typeof(PoseWithCovarianceStamped),
                "tf" or "tf_static" => typeof(TFMessage),
                _ => typeof(OccupancyGrid),
            };
            ros.Graph.Add((type, new GraphEndpoint(parts[0], true, parts[^1] != "best-effort", parts.Length == 1)));
        }
    }

    /// <summary>Twice, since the log must not repeat itself.</summary>
    private void LookAgain()
    {
        for (var look = 0; look < 2; look++)
        {
            node.SpinOnce();
            time.Advance(Pacer.Period);
            node.SpinOnce();
        }
    }
}
