using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Tests;

public class TimetableTests
{
    public static TheoryData<int> Seeds => Floorplans.Seeds(4);

    [Theory, MemberData(nameof(Seeds))]
    public void Near_finds_what_a_scan_of_every_route_does(int seed)
    {
        var random = new Random(seed);
        var timetable = new Booking.Timetable<Robot>(0.3);
        Robot[] robots =
            [.. Enumerable.Range(0, 8).Select(number => new Robot($"{number}", RandomMotions.Type(random)))];
        var found = 0;
        for (var round = 0; round < 400; round++)
        {
            var robot = robots[random.Next(robots.Length)];
            var route = robot.Route;
            switch (robot.IsBooked ? random.Next(5) : 0)
            {
                case 0:
                    timetable.Cancel(robot);
                    timetable.Book(robot, TimedRoute.Standing(Motion.Standing(Anywhere(), robot.Type), 0), 0);
                    break;
                case 1:
                    timetable.Book(robot, route, random.Next(robot.Reached, route.Last + 1));
                    break;
                case 2:
                    using (var trial = timetable.BeginTrial())
                    {
                        trial.Book(robot, Rerouted(robot));
                        trial.Book(robot, Rerouted(robot));
                        Compare();
                    }
                    Assert.Same(route, robot.Route);
                    break;
                case 3 when round % 3 == 0:
                    timetable.Cancel(robot);
                    break;
                default:
                    timetable.Book(robot, Rerouted(robot), robot.Reached);
                    break;
            }
            Compare();
        }
        Assert.True(found > 200);

        // Some robots are a whole turn of the buckets away from the others.
        Pose Anywhere() => new Pose(random.Next(4) == 0 ? 189 : -3, -3).Compose(RandomMotions.Pose(random, 6));

        Motion MotionFrom(Pose pose, RobotType type)
        {
            Slot[] slots = random.Next(8) == 0 ? [new Slot("zone", random.Next(2))] : [];
            return new Motion(RandomMotions.Drive(random, pose).Curve, type) { Resources = new(slots, slots, slots) };
        }

        TimedRoute Rerouted(Robot robot)
        {
            var route = robot.Route.CutAt(random.Next(robot.Reached, robot.Route.Last + 1));
            for (var moves = random.Next(5); moves > 0; moves--)
                route = route.Continued(route.Last, 0, [new Stop(MotionFrom(route.Stops[^1].Pose, robot.Type), 0, 0)]);
            return route;
        }

        void Compare()
        {
            var asking = robots[random.Next(robots.Length)];
            var motion = MotionFrom(Anywhere(), asking.Type);
            var scanned =
                from other in robots
                where other.IsBooked && other != asking
                from move in Enumerable.Range(other.Reached, other.Route.Last + 1 - other.Reached)
                where motion.ConflictsWith(other.Route.MotionOf(move))
                select (other.Name, move, other.Route.MotionOf(move).Curve);
            var near =
                timetable.Near(asking, motion, []).Select(claim => (claim.Robot.Name, claim.Move, claim.Motion.Curve));

            Assert.Equal(scanned, near.OrderBy(claim => (claim.Name, claim.Move)));
            found += scanned.Count();
        }
    }

    private sealed class Robot(string name, RobotType type) : Booking(name)
    {
        public RobotType Type => type;
    }
}
