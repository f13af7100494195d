using MaCbs.Fleet;

namespace MaCbs.Formats.Layouts;

/// <summary>From a level's drawing, with y up, to the metres of Open-RMF's generated graphs.</summary>
internal sealed record RmfFrame(double Scale, double Rotation = 0, Point Offset = default)
{
    public Point Place(Point drawn) => (drawn.Rotated(Rotation) * Scale) + Offset;

    /// <summary>
    /// The frame of a level that shares fiducials with this one, or null if they are too few. Open-RMF's generator
    /// takes the mean turn and the mean ratio of lengths over all pairs, and robots' maps are aligned to its result, so
    /// a fit by least squares would not do.
    /// </summary>
    public RmfFrame? Fit(IReadOnlyList<(Point Here, Point There)> fiducials)
    {
        var pairs = fiducials
            .SelectMany((first, index) => fiducials.Skip(index + 1)
                .Select(second => (Here: second.Here - first.Here, There: second.There - first.There)))
            .Where(pair => pair.Here != default && pair.There != default)
            .ToList();
        if (pairs is [])
            return null;
        var turns = pairs.ConvertAll(pair => pair.Here.Heading - pair.There.Heading);
        var rotation = Math.Atan2(turns.Sum(Math.Sin), turns.Sum(Math.Cos));
        var unshifted = new RmfFrame(Scale / pairs.Average(pair => pair.There.Length / pair.Here.Length), rotation);
        var gaps = fiducials.Select(each => Place(each.Here) - unshifted.Place(each.There)).ToList();
        return unshifted with { Offset = new Point(gaps.Average(gap => gap.X), gaps.Average(gap => gap.Y)) };
    }
}
