namespace MaCbs.Views.Plots;

/// <summary>A scale that runs from its first tick to its last.</summary>
internal sealed record PlotAxis(string Label, IReadOnlyList<double> Ticks, bool IsLogarithmic = false)
{
    private const int MostSteps = 8;

    /// <summary>From 0 to <paramref name="most"/> or a little more, in round whole steps.</summary>
    public static PlotAxis Linear(string label, double most)
    {
        var step = Enumerable.Range(0, 12).SelectMany(power => (double[])[Math.Pow(10, power), 2 * Math.Pow(10, power), 5 * Math.Pow(10, power)])
            .First(round => round * MostSteps >= most);
        return new PlotAxis(label, [.. Enumerable.Range(0, (int)Math.Ceiling(Math.Max(most, 1) / step) + 1).Select(i => i * step)]);
    }

    /// <summary>The powers of ten round two positive numbers.</summary>
    public static PlotAxis Logarithmic(string label, double least, double most)
    {
        var first = (int)Math.Floor(Math.Log10(least));
        var last = Math.Max(first + 1, (int)Math.Ceiling(Math.Log10(most)));
        return new PlotAxis(label, [.. Enumerable.Range(first, last - first + 1).Select(power => Math.Pow(10, power))], IsLogarithmic: true);
    }

    /// <summary>How far along the axis a value lies, from 0 to 1.</summary>
    public double ShareOf(double value) => Math.Clamp((Scaled(value) - Scaled(Ticks[0])) / (Scaled(Ticks[^1]) - Scaled(Ticks[0])), 0, 1);

    private double Scaled(double value) => IsLogarithmic ? Math.Log10(value) : value;
}
