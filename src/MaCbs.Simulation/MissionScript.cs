using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation;

/// <summary>Plays a mission: hands out each robot's goals in turn, fires the events, and counts the goals that robots really reach.</summary>
internal sealed class MissionScript
{
    private const double GoalTolerance = 0.05;
    private const double YawTolerance = 0.05;

    private readonly Mission mission;
    private readonly EndlessGoals? endless;
    private readonly Queue<MissionEvent> events;
    private readonly Queue<(Pose Pose, string Floor)>[] goals;
    private readonly bool[] isSent;
    private IReadOnlyList<Pose> before = [];

    public MissionScript(Mission mission, EndlessGoals? endless = null)
    {
        this.endless = endless;
        (this.mission, events, isSent) = (mission, new(mission.Events), new bool[mission.Robots.Count]);
        goals = [.. mission.Robots.Select(robot => new Queue<(Pose, string)>(robot.Goals.Select(goal => (goal, robot.GoalFloor))))];
    }

    public int GoalsReached { get; private set; }

    /// <summary>A goal that an event replaced before it was reached does not count.</summary>
    public int GoalsTotal => GoalsReached + goals.Sum(queue => queue.Count) + events.Count(each => each is GoalEvent);

    /// <summary>Whether no event is still to come and no goal to be sent, unless one in hand is reached first.</summary>
    public bool HasNothingToSend => events.Count == 0 && goals.Zip(isSent).All(robot => robot.First.Count == 0 || robot.Second);

    public int RobotsWithGoals => goals.Count(queue => queue.Count > 0);

    /// <summary>What is due at this time, given each robot's true pose in the mission's order.</summary>
    public List<MissionEvent> Advance(double time, IReadOnlyList<Pose> poses, IReadOnlyList<string>? floors = null)
    {
        var due = new List<MissionEvent>();
        while (events.TryPeek(out var next) && next.Time <= time)
        {
            if (events.Dequeue() is GoalEvent replacement)
                Replace(replacement);
            else
                due.Add(next);
        }
        for (var robot = 0; robot < goals.Length; robot++)
        {
            if (!goals[robot].TryPeek(out var goal))
                continue;
            var isOnFloor = goal.Floor == "" || floors is null || floors[robot] == goal.Floor;
            var stands = robot < before.Count && poses[robot] == before[robot];
            if (isSent[robot] && isOnFloor && IsAt(poses[robot], goal.Pose, stands))
            {
                goals[robot].Dequeue();
                (GoalsReached, isSent[robot]) = (GoalsReached + 1, false);
                if (endless?.Next(robot, time) is { } further)
                    goals[robot].Enqueue((further.Pose, further.Floor));
            }
            if (!isSent[robot] && goals[robot].TryPeek(out goal))
            {
                due.Add(new GoalEvent(time, mission.Robots[robot].Name, goal.Pose) { Floor = goal.Floor == "" ? null : goal.Floor });
                isSent[robot] = true;
            }
        }
        before = poses;
        return due;
    }

    /// <summary>A robot that has stopped turning need only be as near to the heading as the planner asks.</summary>
    private static bool IsAt(Pose pose, Pose goal, bool stands) => pose.Position.DistanceTo(goal.Position) <= GoalTolerance
        && Math.Abs(Pose.Turn(pose.Yaw, goal.Yaw)) <= (stands ? Pose.YawTolerance : YawTolerance);

    private void Replace(GoalEvent replacement)
    {
        var robot = mission.Robots.Index().First(each => each.Item.Name == replacement.Robot).Index;
        goals[robot] = new([(replacement.Goal, replacement.Floor ?? mission.Robots[robot].Floor), .. goals[robot].Skip(1)]);
        isSent[robot] = false;
    }
}
