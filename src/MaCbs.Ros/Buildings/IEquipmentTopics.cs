namespace MaCbs.Ros.Buildings;

/// <summary>The planner's end of the topics of all lifts, or of all doors. Times are the node's seconds.</summary>
internal interface IEquipmentTopics
{
    /// <summary>Sends what is due. Whatever a reload has dropped is let go.</summary>
    void Send(double now);

    /// <summary>Frees all that is asked for, unless a robot has been released into it.</summary>
    void LetGo(double now);
}
