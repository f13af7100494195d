using System.Numerics;

namespace MaCbs.Fleet.Geometry;

/// <summary>Operations on a list of how far each robot has surely come.</summary>
internal static class Progress
{
    /// <summary>Raises each entry of <paramref name="known"/> to that of <paramref name="other"/>.</summary>
    public static void Learn(Span<int> known, ReadOnlySpan<int> other)
    {
        var robot = 0;
        for (; robot + Vector<int>.Count <= known.Length; robot += Vector<int>.Count)
            Vector.Max(new Vector<int>(known[robot..]), new Vector<int>(other[robot..])).CopyTo(known[robot..]);
        for (; robot < known.Length; robot++)
            known[robot] = Math.Max(known[robot], other[robot]);
    }
}
