namespace MaCbs.Ros.Messages;

/// <summary>The layout of a message on the wire.</summary>
/// <param name="Name">As ROS writes it, such as <c>nav_msgs/msg/Path</c>.</param>
/// <param name="TypeHash">By which ROS 2 tells versions of the type apart: <c>RIHS01_</c> and 64 digits.</param>
/// <param name="Fields">In the order of the wire.</param>
internal sealed record MessageSchema(string Name, string TypeHash, IReadOnlyList<FieldSchema> Fields);

/// <summary>One field: a number where <paramref name="Size"/> is set, a message where <paramref name="Message"/> is, else a string.</summary>
/// <param name="Size">The bytes of a number or a boolean.</param>
/// <param name="Message">A nested message.</param>
/// <param name="Count">How many stand in a row: 1, the length of a fixed array, or <see cref="Sequence"/>.</param>
internal sealed record FieldSchema(int Size, MessageSchema? Message = null, int Count = 1)
{
    /// <summary>The count of a field that carries its own length.</summary>
    public const int Sequence = -1;
}
