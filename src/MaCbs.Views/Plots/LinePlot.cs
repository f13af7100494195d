namespace MaCbs.Views.Plots;

internal enum PlotRole
{
    /// <summary>A line in the series' colour, with a marker on each point.</summary>
    Measured,

    /// <summary>A grey line to compare with.</summary>
    Reference,

    /// <summary>A red ring round each point, and no line.</summary>
    Warning,
}

/// <summary>One entry of a legend. Lines that have something in common share a colour or a dash pattern, each counted from 0.</summary>
internal sealed record PlotSeries(string Label, int Colour, int Dash)
{
    public PlotRole Role { get; init; }
}

/// <summary>One series in one panel.</summary>
internal sealed record PlotLine(PlotSeries Series, IReadOnlyList<(double X, double Y)> Points);

/// <summary>One pair of axes.</summary>
internal sealed record PlotPanel(string Title, IReadOnlyList<PlotLine> Lines)
{
    /// <summary>Null for the plot's.</summary>
    public PlotAxis? Y { get; init; }
}

/// <summary>Panels that share their scales and a legend.</summary>
internal sealed record LinePlot(string Title, PlotAxis X, PlotAxis Y, IReadOnlyList<PlotPanel> Panels);
