namespace MaCbs.Fleet.Execution;

/// <summary>One robot at one moment. Nothing in it changes, so another thread may draw it.</summary>
/// <param name="Reached">The last waypoint of <paramref name="Route"/> that it has been seen to reach.</param>
internal sealed record RobotView(RobotReport Report, RobotOrder? Route, int Reached, Sites.RobotType Type);
