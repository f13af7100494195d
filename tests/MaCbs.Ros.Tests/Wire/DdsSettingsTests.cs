using MaCbs.Ros.Dds;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Tests;

public sealed class DdsSettingsTests
{
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("", "Subnet")]
    [InlineData("ROS_DOMAIN_ID= ROS_LOCALHOST_ONLY=0", "Subnet")]
    [InlineData("ROS_LOCALHOST_ONLY=1", "Loopback")]
    [InlineData("ROS_LOCALHOST_ONLY=1 ROS_DISTRO=humble", "Loopback")]
    [InlineData("ROS_LOCALHOST_ONLY=1 ROS_DISTRO=jazzy", "Localhost")]
    [InlineData("ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST", "Localhost")]
    [InlineData("ROS_AUTOMATIC_DISCOVERY_RANGE=OFF", "Off")]
    [InlineData("ROS_AUTOMATIC_DISCOVERY_RANGE=SYSTEM_DEFAULT", "SystemDefault")]
    [InlineData("RMW_IMPLEMENTATION=rmw_cyclonedds_cpp ROS_SECURITY_ENABLE=false", "Subnet")]
    public void The_range_is_read_by_the_rules_of_rcl(string environment, string range)
    {
        Assert.Equal(range, $"{Read(environment).Range}");
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("ROS_AUTOMATIC_DISCOVERY_RANGE=LOCAL", "but is 'LOCAL'", "Localhost")]
    [InlineData("ROS_LOCALHOST_ONLY=1 ROS_DISTRO=kilted", "ROS_LOCALHOST_ONLY is ignored", "Subnet")]
    [InlineData("ROS_AUTOMATIC_DISCOVERY_RANGE=OFF ROS_STATIC_PEERS=a", "ROS_STATIC_PEERS is ignored", "Off")]
    [InlineData("ROS_LOCALHOST_ONLY=1 CYCLONEDDS_URI=site.xml", "CYCLONEDDS_URI is ignored", "Loopback")]
    [InlineData("ROS_DISCOVERY_SERVER=a", "ROS_DISCOVERY_SERVER is ignored", "Subnet")]
    [InlineData("RMW_IMPLEMENTATION=rmw_zenoh_cpp", "no node on Zenoh is heard", "Subnet")]
    [InlineData("RMW_IMPLEMENTATION=rmw_fastrtps_cpp", "services do not", "Subnet")]
    [InlineData("ROS_SECURITY_ENABLE=true", "anyone on the network can send goals", "Subnet")]
    [InlineData("ROS_SECURITY_STRATEGY=Enforce", "without ROS_SECURITY_ENABLE=true", "Subnet")]
    public void A_setting_that_cannot_be_honoured_is_warned_of(string environment, string warning, string range)
    {
        Assert.Equal(range, $"{Read(environment).Range}");
        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("ROS_DOMAIN_ID=-1", "but is '-1'")]
    [InlineData("ROS_DOMAIN_ID=233", "but is '233'")]
    [InlineData("ROS_DOMAIN_ID=five", "but is 'five'")]
    [InlineData("ROS_SECURITY_ENABLE=true ROS_SECURITY_STRATEGY=Enforce", "has no security")]
    public void A_bad_domain_and_enforced_security_are_refused(string environment, string cause) =>
        Assert.Contains(cause, Assert.Throws<TransportException>(() => Read(environment)).Message);

    [Fact]
    public void Static_peers_and_the_users_configuration_apply_except_on_loopback()
    {
        var settings = Read("ROS_DOMAIN_ID=42 CYCLONEDDS_URI=site.xml ROS_STATIC_PEERS=a<b;c");

        Assert.Contains("<Peer address=\"a&lt;b\"/><Peer address=\"c\"/>", CycloneConfiguration.Of(settings, hasInterfaces: true));
        Assert.EndsWith(",site.xml", CycloneConfiguration.Of(settings, hasInterfaces: true));
        Assert.Equal(new DdsSettings(42, DiscoveryRange.Loopback), settings.OnLoopback());
    }

    private DdsSettings Read(string environment)
    {
        var variables = environment.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='));
        return DdsSettings.FromEnvironment(warnings.Add, variables.ToDictionary(pair => pair[0], pair => pair[1]).GetValueOrDefault);
    }
}
