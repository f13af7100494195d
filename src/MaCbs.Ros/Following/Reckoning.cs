using MaCbs.Fleet;
using MaCbs.Fleet.Execution;

namespace MaCbs.Ros.Following;

/// <summary>The latest commands, by which a pose is brought up to date. A robot that steered by an old pose would overshoot its stop.</summary>
internal sealed class Reckoning
{
    private readonly List<(double From, Velocity Command)> commands = [];

    public void Add(double now, Velocity command, double keptSeconds)
    {
        commands.Add((now, command));
        while (commands.Count > 1 && commands[1].From < now - keptSeconds)
            commands.RemoveAt(0);
    }

    /// <summary>Commands from the future are from before a reset of the clock.</summary>
    public void ForgetAfter(double now) => commands.RemoveAll(each => each.From > now);

    /// <summary>Where a robot that had this pose at one time is at a later one, if it has done as it was told.</summary>
    public Pose Carry(Pose pose, double then, double now)
    {
        foreach (var (index, (from, command)) in commands.Index())
        {
            var seconds = (index + 1 < commands.Count ? commands[index + 1].From : now) - Math.Max(from, then);
            if (seconds <= 0)
                continue;
            var chord = new Point(command.Linear * seconds, 0).Rotated(command.Angular * seconds / 2);
            pose = pose.Compose(new Pose(chord.X, chord.Y, command.Angular * seconds));
        }
        return pose;
    }
}
