using System.CommandLine;
using System.CommandLine.Parsing;

namespace MaCbs.Cli.Commands;

/// <summary>The ROS arguments of a command that runs a node.</summary>
internal static class RosWords
{
    /// <summary>With the <c>--</c> that ends them, which the parser takes for its own.</summary>
    public static IEnumerable<string> Of(ParseResult parsed, Argument<string[]> argument)
    {
        var own = (parsed.GetResult(argument)?.Tokens ?? []).ToHashSet(ReferenceEqualityComparer.Instance);
        return parsed.Tokens.Where(token => token.Type == TokenType.DoubleDash || own.Contains(token)).Select(token => token.Value);
    }
}
