namespace MaCbs.Formats.Parameters;

/// <summary>The declaration of one parameter: all that a reader, a parameter service or a reference page needs.</summary>
internal abstract class Parameter
{
    public required string Name { get; init; }

    public required string Description { get; init; }

    /// <summary>The values allowed, in words that follow "must be".</summary>
    public required string Allowed { get; init; }

    /// <summary>The type of the default, and of every value unless <see cref="IsDynamicallyTyped"/>.</summary>
    public required ParameterType Type { get; init; }

    /// <summary>The least and the greatest value of a number, both allowed.</summary>
    public (double Least, double Most)? Range { get; init; }

    /// <summary>Whether values of several types are allowed.</summary>
    public bool IsDynamicallyTyped { get; init; }

    /// <summary>Whether it can be set only when the node starts.</summary>
    public bool IsReadOnly { get; init; }

    public abstract ParameterValue Default { get; }

    /// <summary>The value in its standard form (1 becomes 1.0 for a real number, 'EPEA' becomes 'epea'), or null if it is not allowed.</summary>
    public abstract ParameterValue? Accept(ParameterValue value);
}

/// <summary>Reads a ROS value as a <typeparamref name="T"/>, or returns false.</summary>
internal delegate bool ParameterDecoder<T>(ParameterValue value, out T decoded);

/// <summary>A parameter that the code reads as a <typeparamref name="T"/>.</summary>
internal sealed class Parameter<T>(T initial, ParameterDecoder<T> decode, Func<T, ParameterValue> encode) : Parameter
{
    public override ParameterValue Default { get; } = encode(initial);

    public override ParameterValue? Accept(ParameterValue value) => decode(value, out var decoded) ? encode(decoded) : null;

    /// <summary>The meaning of a value that <see cref="Accept"/> returned.</summary>
    public T Decode(ParameterValue accepted) =>
        decode(accepted, out var decoded) ? decoded : throw new ArgumentException($"{Name} cannot be {accepted}", nameof(accepted));
}
