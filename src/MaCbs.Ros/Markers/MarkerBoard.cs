using MaCbs.Ros.Endpoints;
using visualization_msgs.msg;

namespace MaCbs.Ros.Markers;

/// <summary>Remembers what viewers have been sent, and turns each picture into a message of what has changed.</summary>
/// <remarks>
/// The other markers, and the deletions, are repeated a few at a time, so that any <see cref="Turns"/> messages in a row hold the whole
/// picture. That serves a viewer that comes late, misses a message or is reset, and no message need be large.
/// </remarks>
internal sealed class MarkerBoard
{
    private const int Turns = PlannerEndpoints.MarkerTurns;

    private readonly Dictionary<(Layer Layer, int Id), (Figure? Figure, Marker Marker)> shown = [];
    private string? shownFrame;
    private int turn;

    public List<Marker> Show(IEnumerable<Figure> picture, string frame)
    {
        List<Marker> news = [];
        // At first this clears what an earlier planner left.
        if (frame != shownFrame)
        {
            shown.Clear();
            news.Add(new Marker { Header = { FrameId = frame }, Action = Marker.DELETEALL });
        }
        (shownFrame, turn) = (frame, (turn + 1) % Turns);

        var figures = picture.ToDictionary(figure => (figure.Layer, figure.Id));
        foreach (var key in figures.Keys.Union(shown.Keys).ToList())
        {
            var (figure, (before, marker)) = (figures.GetValueOrDefault(key), shown.GetValueOrDefault(key));
            if (figure is null ? before is not null : before is null || !figure.LooksLike(before))
            {
                marker = figure?.ToMarker(frame) ?? new Marker { Header = marker.Header, Ns = marker.Ns, Id = marker.Id, Action = Marker.DELETE };
                shown[key] = (figure, marker);
                news.Add(marker);
            }
            else if (key.Id % Turns == turn)
            {
                news.Add(marker);
            }
        }
        return news;
    }
}
