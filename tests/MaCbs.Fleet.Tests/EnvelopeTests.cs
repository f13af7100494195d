using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Tests;

/// <summary><see cref="Envelope"/> and <see cref="Outline.Sweep"/> against bodies at densely sampled poses.</summary>
public class EnvelopeTests
{
    private const int Samples = 40;
    private const double Rounding = 1e-5;

    // The most metres between a line's true space and its nearest sample.
    private const double Coarseness = 1.5 / Samples / 2;

    [Fact]
    public void A_sweep_holds_every_corner_at_every_pose_and_little_more_for_a_line()
    {
        var random = new Random(1);
        foreach (var (type, curve, poses) in Moves(random, 1500).Where(move => move.Type.Outline is not null))
        {
            var sweep = type.Outline.Sweep(curve);
            var parts = type.Outline.SweepInParts(curve).ToList();
            var corners = poses.SelectMany(pose => CoreOf(type, pose)).ToList();

            Assert.All(corners, corner => Assert.True(Gap([corner], sweep) < Rounding));
            Assert.All(corners, corner => Assert.Contains(parts, part => Gap([corner], part) < Rounding));
            if (curve.Angle == 0)
                Assert.All(sweep, tip => Assert.Contains(corners, corner => corner.DistanceTo(tip) < Rounding));
        }
    }

    [Fact]
    public void A_curve_passes_through_the_poses_that_a_wheeled_robot_drives()
    {
        foreach (var (_, curve, poses) in Moves(new Random(2), 200))
        {
            foreach (var (index, pose) in poses.Index())
            {
                var claimed = curve.At((double)index / Samples);
                Assert.Equal(0, claimed.Position.DistanceTo(pose.Position), Rounding);
                Assert.Equal(0, Pose.Turn(claimed.Yaw, pose.Yaw), Rounding);
            }
        }
    }

    [Fact]
    public void Envelopes_overlap_wherever_sampled_bodies_do_and_for_lines_nowhere_else()
    {
        var random = new Random(3);
        var overlapping = 0;
        foreach (var (mine, theirs) in Moves(random, 500).Zip(Moves(random, 500)))
        {
            var others = Array.ConvertAll(theirs.Poses, pose => CoreOf(theirs.Type, pose));
            var gaps = Array.ConvertAll(mine.Poses, pose => GapAt(CoreOf(mine.Type, pose)));
            var slack = mine.Curve.Angle == 0 && theirs.Curve.Angle == 0 ? 2 * Coarseness : double.PositiveInfinity;

            Agree(mine.Envelope.Overlaps(theirs.Envelope), gaps.Min(), slack);
            Agree(theirs.Envelope.Overlaps(mine.Envelope), gaps.Min(), slack);
            slack = theirs.Curve.Angle == 0 ? Coarseness : double.PositiveInfinity;
            Agree(mine.Envelope.StartOverlaps(theirs.Envelope), gaps[0], slack);
            Agree(mine.Envelope.EndOverlaps(theirs.Envelope), gaps[^1], slack);
            overlapping += gaps.Min() < 0 ? 1 : 0;

            double GapAt(Point[] core) =>
                others.Min(other => Gap(core, other)) - Padding(mine.Type) - Padding(theirs.Type);
        }

        Assert.InRange(overlapping, 100, 400);

        static void Agree(bool overlaps, double gap, double slack) =>
            Assert.True(overlaps ? gap < slack : gap > -Rounding, $"overlap is {overlaps} at a gap of {gap} m");
    }

    private static IEnumerable<Move> Moves(Random random, int count) => Enumerable.Range(0, count).Select(_ =>
    {
        var (curve, poseAt) = RandomMotions.Drive(random, RandomMotions.Pose(random, 3.5));
        Pose[] poses = [.. Enumerable.Range(0, Samples + 1).Select(sample => poseAt((double)sample / Samples))];
        return new Move(RandomMotions.Type(random), curve, poses);
    });

    private static double Padding(RobotType type) => type.SafetyMargin + (type.Outline is null ? type.Radius : 0);

    private static Point[] CoreOf(RobotType type, Pose pose) =>
        [.. (type.Outline?.Corners ?? [default]).Select(corner => pose.Position + corner.Rotated(pose.Yaw))];

    /// <summary>Metres between two convex polygons, by every pair of their sides.</summary>
    private static double Gap(Point[] a, Point[] b)
    {
        var least = Holds(a, b[0]) || Holds(b, a[0]) ? 0 : double.PositiveInfinity;
        for (var mine = 0; mine < a.Length && least > 0; mine++)
        {
            for (var theirs = 0; theirs < b.Length; theirs++)
                least = Math.Min(least, Side(a, mine).DistanceTo(Side(b, theirs)));
        }
        return least;

        static Segment Side(Point[] corners, int first) => new(corners[first], corners[(first + 1) % corners.Length]);

        static bool Holds(Point[] corners, Point point) => corners.Length > 2 && Enumerable.Range(0, corners.Length)
            .All(first => (Side(corners, first).To - corners[first]).Cross(point - corners[first]) >= 0);
    }

    private sealed record Move(RobotType Type, Curve Curve, Pose[] Poses)
    {
        public Envelope Envelope => new(Curve, Type.Outline, Type.Radius, Type.SafetyMargin);
    }
}
