using System.Xml.Linq;
using MaCbs.Formats;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Plots;

/// <summary>Draws a plot as SVG. The viewer sets the text, so this needs no font.</summary>
internal static class SvgPlot
{
    private const int PanelsPerRow = 3;
    private const double Width = 270, Height = 220, Left = 62, Right = 14, Top = 30, Bottom = 46;
    private const double CellWidth = Left + Width + Right, CellHeight = Top + Height + Bottom;
    private const double TitleHeight = 34, LegendRow = 20, LegendSample = 44, LetterWidth = 7.2;
    private const string Ring = "m-8 0a8 8 0 1 0 16 0a8 8 0 1 0 -16 0";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly string[] Dashes = ["none", "7 3", "2 3", "9 3 2 3", "4 6", "12 3 2 3 2 3"];

    // Hollow and of different shapes, so that lines which coincide can still be made out.
    private static readonly string[] Markers =
    [
        "m-3 -3h6v6h-6z", "m0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5z", "m0 -4.5l4 7h-8z", "m0 4.5l4 -7h-8z",
        "m-3.5 -3.5l7 7m0 -7l-7 7", "m-4.5 0h9m-4.5 -4.5v9", "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0",
    ];

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, LinePlot plot) => UserFile.Write(path, Draw(plot).Save);

    public static XElement Draw(LinePlot plot)
    {
        List<PlotSeries> legend = [.. plot.Panels.SelectMany(panel => panel.Lines).Select(line => line.Series).Distinct()];
        var entryWidth = LegendSample + 16 + (LetterWidth * legend.Select(series => series.Label.Length).DefaultIfEmpty().Max());
        var width = Math.Max(CellWidth * Math.Min(plot.Panels.Count, PanelsPerRow), Left + Math.Max(entryWidth, 8.5 * plot.Title.Length));
        var entriesPerRow = Math.Max(1, (int)((width - Left) / entryWidth));
        var legendTop = TitleHeight + (CellHeight * Math.Ceiling((double)plot.Panels.Count / PanelsPerRow)) + 12;
        var height = legendTop + (LegendRow * Math.Ceiling((double)legend.Count / entriesPerRow));
        return Element("svg", [("width", width), ("height", height), ("viewBox", $"0 0 {width:0.#} {height:0.#}"), ("font-family", "sans-serif"), ("font-size", 12)],
            Element("title", [], Legible(plot.Title)),
            Element("rect", [("width", "100%"), ("height", "100%"), ("fill", "white")]),
            Text(plot.Title, Left, 22, "start", ("font-size", 15)),
            plot.Panels.Select((panel, i) => At(
                (i % PanelsPerRow * CellWidth) + Left, TitleHeight + (i / PanelsPerRow * CellHeight) + Top, Panel(plot, panel))),
            legend.Select((series, i) => At(
                Left + (i % entriesPerRow * entryWidth), legendTop + (i / entriesPerRow * LegendRow),
                [Line(series, [(0, 0), (LegendSample - 8, 0)], [((LegendSample - 8) / 2, 0)]), Text(series.Label, LegendSample, 4, "start")])));
    }

    private static IEnumerable<XElement> Panel(LinePlot plot, PlotPanel panel)
    {
        var upright = panel.Y ?? plot.Y;
        double X(double value) => Width * plot.X.ShareOf(value);
        double Y(double value) => Height * (1 - upright.ShareOf(value));

        var grid = plot.X.Ticks.Select(tick => $"M{X(tick):0.#} 0V{Height}").Concat(upright.Ticks.Select(tick => $"M0 {Y(tick):0.#}H{Width}"));
        return
        [
            Text(panel.Title, Width / 2, -10, "middle", ("font-weight", "bold")),
            Element("path", [("d", string.Concat(grid)), ("stroke", "#ddd")]),
            .. plot.X.Ticks.Select(tick => Text($"{tick:0.######}", X(tick), Height + 18, "middle")),
            .. upright.Ticks.Select(tick => Text($"{tick:0.######}", -7, Y(tick) + 4, "end")),
            Text(plot.X.Label, Width / 2, Height + 35, "middle"),
            Text(upright.Label, -Height / 2, -44, "middle", ("transform", "rotate(-90)")),
            .. panel.Lines.Select(line =>
            {
                List<(double, double)> points = [.. line.Points.Select(point => (X(point.X), Y(point.Y)))];
                return Line(line.Series, points, points);
            }),
        ];
    }

    private static XElement Line(PlotSeries series, List<(double X, double Y)> points, List<(double X, double Y)> marked)
    {
        var (colour, marker) = series.Role switch
        {
            PlotRole.Reference => ("#555", ""),
            PlotRole.Warning => ("#d0182f", Ring),
            _ => (Colour.OfRobot(series.Colour).Css, Markers[series.Colour % Markers.Length]),
        };
        var joined = series.Role == PlotRole.Warning ? [] : points.Select(point => $"{point.X:0.#},{point.Y:0.#}");
        return Element("g", [("stroke", colour), ("stroke-width", 1.5), ("fill", "none")],
            Element("title", [], Legible(series.Label)),
            Element("polyline", [("points", string.Join(' ', joined)), ("stroke-dasharray", Dashes[series.Dash % Dashes.Length])]),
            Element("path", [("d", string.Concat(marked.Select(point => $"M{point.X:0.#} {point.Y:0.#}{marker}")))]));
    }

    private static XElement At(double x, double y, IEnumerable<XElement> content) => Element("g", [("transform", $"translate({x:0.#} {y:0.#})")], content);

    private static XElement Text(string text, double x, double y, string anchor, params (string, object)[] more) =>
        Element("text", [("x", x), ("y", y), ("text-anchor", anchor), .. more], Legible(text));

    // XML has no way to write control characters, half a surrogate pair, or the last two code points of the basic plane.
    private static string Legible(string text) =>
        string.Concat(Wording.Printable(text).EnumerateRunes().Select(rune => rune.Value is 0xFFFE or 0xFFFF ? "\uFFFD" : rune.ToString()));

    private static XElement Element(string name, (string Name, object Value)[] attributes, params object[] content) => new(
        Svg + name, attributes.Select(each => new XAttribute(each.Name, each.Value is double number ? $"{number:0.#}" : each.Value)), content);
}
