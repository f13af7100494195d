using MaCbs.Fleet;
using MaCbs.Ros.Poses;

namespace MaCbs.Ros.Tests;

/// <summary>A robot turns on the spot at 1.5 rad/s. Its odometry is true, so a fix must change nothing.</summary>
public class CarriedFixTests
{
    private readonly CarriedFix carried = new();

    [Fact]
    public void A_fix_that_overtakes_its_odometry_is_paired_again_when_that_comes()
    {
        carried.AddOdometry(Turned(seconds: 1));
        carried.AddFix(Turned(1.15));
        carried.AddOdometry(Turned(1.15));

        Assert.Equal(Turned(1.15).Pose.Yaw, carried.Carried().Pose.Yaw, 1e-9);
    }

    [Fact]
    public void A_fix_whose_odometry_was_lost_is_paired_with_a_pose_between_those_that_came()
    {
        carried.AddOdometry(Turned(seconds: 1));
        carried.AddOdometry(Turned(1.3));
        carried.AddFix(Turned(1.12));

        Assert.Equal(Turned(1.3).Pose.Yaw, carried.Carried().Pose.Yaw, 1e-9);
    }

    private static Sighting Turned(double seconds) => new("pose", new Pose(2, 3, 1.5 * seconds), "map", new Moment(seconds, 0, null));
}
