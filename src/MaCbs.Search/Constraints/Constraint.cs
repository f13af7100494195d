namespace MaCbs.Search.Constraints;

internal enum ConstraintKind : byte
{
    Vertex,
    Edge,
    FinishAfter,
    FinishBy,
}

/// <summary>Something that one agent must not do. An agent finishes at its last arrival at its goal.</summary>
internal readonly record struct Constraint(ConstraintKind Kind, int Vertex, int Source, int From, int To)
{
    /// <summary>A time that never comes, with room to add to it.</summary>
    public const int Forever = 1 << 29;

    public const int AnySource = -1;

    public static Constraint NotAt(int vertex, int time) => NotAt(vertex, time, time);

    public static Constraint NotAt(int vertex, int from, int to) => new(ConstraintKind.Vertex, vertex, AnySource, from, to);

    public static Constraint NotAlong(int source, int vertex, int arrival) => new(ConstraintKind.Edge, vertex, source, arrival, arrival);

    public static Constraint FinishAfter(int time) => new(ConstraintKind.FinishAfter, 0, AnySource, time, time);

    public static Constraint FinishBy(int time) => new(ConstraintKind.FinishBy, 0, AnySource, time, time);
}
