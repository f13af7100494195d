namespace MaCbs.Ros.Buildings;

/// <summary>Lets what is to be said of each lift or door through when it changes, and again each second.</summary>
internal sealed class Repeater<T>(TimeProvider time) where T : notnull
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, (T Message, long At)> said = [];

    public bool IsDue(string name, T message) => !said.TryGetValue(name, out var last)
        || !last.Message.Equals(message)
        || time.GetElapsedTime(last.At).Duration() >= Period;

    public void NoteSaid(string name, T message) => said[name] = (message, time.GetTimestamp());

    /// <summary>Forgets all but some names, and returns those that it forgot.</summary>
    public List<string> KeepOnly(IEnumerable<string> names)
    {
        var gone = said.Keys.Except(names).ToList();
        gone.ForEach(name => said.Remove(name));
        return gone;
    }
}
