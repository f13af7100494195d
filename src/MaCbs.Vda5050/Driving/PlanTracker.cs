using MaCbs.Fleet;
using MaCbs.Fleet.Execution;

namespace MaCbs.Vda5050.Driving;

/// <summary>Follows a vehicle along its plan by the planner's own rule.</summary>
/// <remarks>
/// Unlike a <see cref="Guide"/>, it takes either way round a rounded corner for the route. The base decides which
/// is driven, and an earlier bridge may have sent that.
/// </remarks>
internal sealed class PlanTracker
{
    private RobotOrder? received;
    private int? reached;
    private double secondsAstray;

    /// <summary>The plan as of the last pose. All of each rounding in it is released.</summary>
    public RobotOrder? Plan { get; private set; }

    /// <summary>The last waypoint that the vehicle has reached, once it has been seen on its route.</summary>
    public int Reached => reached!.Value;

    /// <summary>The newest plan, which may have come before any pose.</summary>
    public RobotOrder? Latest => received;

    /// <summary>Takes a plan, unless it is older than the one in hand.</summary>
    public void Receive(RobotOrder plan)
    {
        if (!plan.Supersedes(received))
            return;

        // An order to brake may end inside a corner, and a vehicle stops for that by a cancel.
        received = plan with { Roundings = [.. plan.Roundings.Where(rounding => IsReleased(rounding, plan))] };
        Plan ??= received;
    }

    /// <summary>Follows the vehicle along <see cref="Plan"/>, which it must have.</summary>
    /// <param name="seconds">Since the last pose.</param>
    public Standing See(Pose pose, double tolerance, double seconds)
    {
        var plan = received!;
        if (plan.Revision != Plan!.Revision)
        {
            var isKept = secondsAstray == 0 && reached is { } known && plan.KeepsProgressOf(Plan, known);
            reached = isKept ? reached : null;
            secondsAstray = 0;
        }
        Plan = plan;
        var move = plan.Progress(reached ?? Locate(plan, pose, tolerance), pose, tolerance);
        if (secondsAstray >= RobotOrder.SecondsToGiveUp || !plan.IsOn(move, pose.Position, tolerance))
        {
            secondsAstray += seconds;
            return Standing.Astray;
        }
        reached = move;
        secondsAstray = 0;
        var mustTurn = plan.IsFullyReleased && !Pose.Faces(pose, plan.Waypoints[move].Pose);
        return move + 1 == plan.Released && !mustTurn ? Standing.AtEnd : Standing.Underway;
    }

    private static bool IsReleased(Rounding rounding, RobotOrder plan)
    {
        var onward = plan.DriveFrom(rounding.Waypoint);
        return onward + 1 < plan.Released && plan.MoveFrom(onward).Length >= rounding.Cut;
    }

    // The last of an arc lies within the tolerance of the line after it, but a vehicle there is still in the corner.
    private static int Locate(RobotOrder plan, Pose pose, double tolerance)
    {
        var move = plan.Locate(pose, tolerance);
        foreach (var rounding in plan.Roundings.Where(rounding => plan.DriveFrom(rounding.Waypoint) == move))
        {
            var left = rounding.Cut - plan.CornerOf(rounding).Beyond(pose.Position);
            if (left > RobotOrder.ShareForReaching * tolerance)
                return rounding.Waypoint - 1;
        }
        return move;
    }
}
