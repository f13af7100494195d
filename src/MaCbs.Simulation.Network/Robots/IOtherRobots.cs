using MaCbs.Fleet;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Network.Robots;

/// <summary>The simulated robots of a run that are no ROS nodes.</summary>
internal interface IOtherRobots
{
    /// <summary>Where a robot truly is, or null if it is not one of these.</summary>
    Pose? PoseOf(string robot);

    void Stall(string robot, double seconds);

    /// <summary>
    /// Takes a robot that stands in a lift to the floor which that has reached, if it is one of these.
    /// </summary>
    void Ride(string robot, Lift lift, string reached);

    /// <summary>Moves them all, by the time since the last call.</summary>
    void Step();
}
