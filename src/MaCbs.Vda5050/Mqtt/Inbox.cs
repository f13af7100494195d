namespace MaCbs.Vda5050.Mqtt;

/// <summary>What waits for a link's owner. A topic that floods loses its own oldest messages, and no other's.</summary>
/// <param name="mostBytes">That wait on one topic, unless a single message has more.</param>
internal sealed class Inbox(int mostBytes)
{
    public const int MostOfTopic = 50;

    private readonly Lock gate = new();
    private readonly LinkedList<BrokerEvent> waiting = [];
    private readonly Dictionary<string, Queue<LinkedListNode<BrokerEvent>>> byTopic = [];

    public void Add(BrokerEvent news)
    {
        lock (gate)
        {
            var entry = waiting.AddLast(news);
            if (news is not Delivery delivery)
                return;
            var same = byTopic.GetValueOrDefault(delivery.Topic) ?? [];
            byTopic[delivery.Topic] = same;
            same.Enqueue(entry);
            while (same.Count > MostOfTopic || (same.Count > 1 && same.Sum(SizeOf) > mostBytes))
                waiting.Remove(same.Dequeue());
        }
    }

    public IReadOnlyList<BrokerEvent> Take()
    {
        lock (gate)
        {
            List<BrokerEvent> taken = [.. waiting];
            waiting.Clear();
            byTopic.Clear();
            return taken;
        }
    }

    private static int SizeOf(LinkedListNode<BrokerEvent> entry) => ((Delivery)entry.Value).Payload.Length;
}
