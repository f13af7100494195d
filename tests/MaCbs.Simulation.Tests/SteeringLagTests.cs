using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>The follower on a vehicle whose steered wheels take time, on routes whose curvature jumps.</summary>
public class SteeringLagTests
{
    private const double Period = SimulatedRobot.ControlPeriod;
    private const int Seeds = 20;

    [Theory]
    [InlineData(0, 0), InlineData(0, 0.1), InlineData(0.04, 0.16), InlineData(0.1, 0.1)]
    public void Every_corner_keeps_within_the_margin_under_a_fifth_of_a_second_of_lag(double delay, double timeConstant)
    {
        var shares = Enumerable.Range(0, Seeds).Select(seed => ShareOfMarginUsed(seed, delay, timeConstant)).ToList();

        Assert.All(shares, share => Assert.InRange(share, 0, 1));
    }

    private static double ShareOfMarginUsed(int seed, double delay, double timeConstant)
    {
        var random = new Random(seed);
        var type = RandomType(random);
        var curves = RandomCurves(random, type);
        var follower = new Follower(new FleetOptions());
        var order = OrderOf(curves, type);
        // A route may return onto itself, so the vehicle must know where it is on it before all is released.
        follower.Receive(order with { Released = 1 });
        follower.Steer(curves[0].From, Period);
        follower.Receive(order);
        var commands = new Queue<Velocity>(new Velocity[(int)Math.Round(delay / Period)]);
        var holdsWheels = seed % 2 == 0;
        var pose = curves[0].From;
        var wheels = 0.0;
        var worst = 0.0;
        for (var standing = 0.0; standing < 1;)
        {
            var command = follower.Steer(pose, Period);
            commands.Enqueue(command);
            var late = commands.Dequeue();
            var wanted = late.Linear != 0 ? late.Angular / late.Linear : holdsWheels ? wheels : 0;
            wheels += (wanted - wheels) * (1 - Math.Exp(-Period / timeConstant));
            var metres = command.Linear * Period;
            pose = Curve.Ahead(pose, metres < 0 ? Gear.Reverse : Gear.Forward, Math.Abs(metres), metres * wheels).To;
            worst = Math.Max(worst, curves.Min(curve => CornerError(type, curve.Nearest(pose.Position), pose)));
            standing = metres == 0 ? standing + Period : 0;
        }
        Assert.InRange(pose.Position.DistanceTo(curves[^1].To.Position), 0, type.SafetyMargin);
        return worst / type.SafetyMargin;
    }

    private static double CornerError(RobotType type, Pose planned, Pose pose) =>
        type.Outline.At(planned).Zip(type.Outline.At(pose), (there, here) => there.DistanceTo(here)).Max();

    /// <summary>A tugger, whose fixed axle is at the back, or a forklift, which has it in front.</summary>
    private static RobotType RandomType(Random random)
    {
        var length = 0.6 + (1.4 * random.NextDouble());
        var (front, back) = random.Next(2) == 0 ? (length, -0.3) : (0.3, -length);
        return new TypeSettings("steered")
        {
            Outline = new Outline([new(front, 0.35), new(back, 0.35), new(back, -0.35), new(front, -0.35)]),
            MinTurningRadius = length * (0.7 + random.NextDouble()),
            SafetyMargin = random.GetItems([0.05, 0.1], 1)[0],
            MaxSpeed = 0.5 + random.NextDouble(),
            MaxReverseSpeed = 0.5,
        }.With(new FleetOptions());
    }

    private static List<Curve> RandomCurves(Random random, RobotType type)
    {
        List<Curve> curves = [];
        var gear = Gear.Forward;
        foreach (var shareOfLock in random.GetItems([0, 0, 1, -1, 0.5, -0.5], 10))
        {
            if (random.Next(5) == 0)
                gear = gear == Gear.Forward ? Gear.Reverse : Gear.Forward;
            var radians = 0.1 + (1.2 * random.NextDouble());
            var start = curves is [] ? default : curves[^1].To;
            curves.Add(Curve.Ahead(start, gear, radians * type.PlannedRadius, radians * shareOfLock));
        }
        return curves;
    }

    private static RobotOrder OrderOf(List<Curve> curves, RobotType type)
    {
        var poses = curves.Select(curve => curve.To).Prepend(curves[0].From);
        return new RobotOrder("a", 1, 0, [.. poses.Select(pose => new Waypoint(pose, 0, 0, []))], curves.Count + 1)
        {
            Type = type,
            Manners = curves.ConvertAll(curve => new Manner(curve.Gear, SpeedOn(curve), curve.Bend)),
        };

        double SpeedOn(Curve curve) => Math.Min(
            type.SpeedOnArc(curve.Radius), curve.Gear == Gear.Reverse ? type.MaxReverseSpeed : type.Motion.MaxSpeed);
    }
}
