using MaCbs.Fleet.Execution;
using MaCbs.Ros.Poses;

namespace MaCbs.Ros.Following;

/// <summary>What makes a robot move along the released part of its order. Disposing of it stops the robot.</summary>
internal interface IDrive : IDisposable
{
    /// <summary>The full name of the topic or the action that it uses.</summary>
    string Output { get; }

    void Receive(RobotOrder order);

    /// <summary>Acts once, <paramref name="seconds"/> after the last time.</summary>
    /// <param name="seen">A fresh pose in the order's frame. Null where there is none, and the robot must stop.</param>
    /// <param name="frame">That of the order. Empty before the first.</param>
    void Step(Sighting? seen, string frame, double seconds);
}
