using System.Xml.Linq;
using MaCbs.Views.Plots;

namespace MaCbs.Formats.Tests;

public class SvgPlotTests : Scratch
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(40, 5, 40)]
    [InlineData(41, 10, 50)]
    [InlineData(100, 20, 100)]
    public void A_linear_axis_has_round_ticks(double most, double step, double last)
    {
        var ticks = PlotAxis.Linear("x", most).Ticks;

        Assert.Equal((0, step, last), (ticks[0], ticks[1], ticks[^1]));
    }

    [Fact]
    public void A_logarithmic_axis_round_one_value_spans_a_decade() => Assert.Equal([10, 100], PlotAxis.Logarithmic("y", 10, 10).Ticks);

    [Fact]
    public void Points_lie_where_the_axes_say() =>
        Assert.Equal("0,220 135,110 270,0", Drawn("map").First(element => element.Name.LocalName == "polyline").Attribute("points").Value);

    [Fact]
    public void A_title_stays_text()
    {
        var elements = Drawn("<script>&\a\uFFFF");

        Assert.Contains(elements, element => element.Name.LocalName == "text" && element.Value == "<script>&\\x07\uFFFD");
        Assert.DoesNotContain(elements, element => element.Name.LocalName == "script");
    }

    private List<XElement> Drawn(string title)
    {
        var path = Path.Join(Folder, "a.svg");
        var line = new PlotLine(new PlotSeries("one", 0, 0), [(0, 1), (20, 10), (40, 100)]);
        SvgPlot.Write(path, new LinePlot("plot", PlotAxis.Linear("x", 40), PlotAxis.Logarithmic("y", 1, 100), [new PlotPanel(title, [line])]));
        return [.. XElement.Load(path).Descendants()];
    }
}
