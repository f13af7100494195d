using System.CommandLine;
using MaCbs.Cli.Commands;
using MaCbs.Formats;
using MaCbs.Ros.Transport;

namespace MaCbs.Cli;

/// <summary>The <c>macbs</c> command: picks a subcommand, and turns bad input into a message and an exit code.</summary>
internal static class Program
{
    public static int Main(string[] args)
    {
        ChildProcesses.FollowParent();
        return Run(args, Console.Out, Console.Error);
    }

    /// <summary>Runs one command line. A command reports bad input by throwing <see cref="InputException"/>.</summary>
    public static int Run(string[] args, TextWriter output, TextWriter errors)
    {
        var root = new RootCommand("Plans collision-free routes for a fleet of robots with Meta-Agent Conflict-Based Search.")
        {
            SimCommand.CreateDemo(),
            NodeCommand.Create(),
            FollowCommand.Create(),
            Vda5050Command.Create(),
            DoctorCommand.Create(),
            BackupCommand.Create(),
            PlanCommand.Create(),
            SimCommand.Create(),
            MapCommand.Create(),
            WorldCommand.Create(),
            SolveCommand.Create(),
            BenchCommand.Create(),
            RobotCommand.Create(),
            FleetCommand.Create(),
            DispatchCommand.Create(),
        };

        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            return RefuseUsage(parsed, errors);
        try
        {
            // Commands that run until they are stopped handle the signals themselves.
            return parsed.Invoke(new InvocationConfiguration
            {
                Output = output,
                Error = errors,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception fault) when (fault is InputException or TransportException)
        {
            errors.WriteLine($"error: {Wording.Printable(fault.Message)}");
            return ExitCode.BadInput;
        }
    }

    private static int RefuseUsage(ParseResult parsed, TextWriter errors)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.UnmatchedTokens is [var word, ..])
        {
            var known = command.Subcommands.Select(each => each.Name).Concat(command.Options.Select(each => each.Name));
            errors.WriteLine($"error: unknown command or argument {Wording.Quote(word)}{Wording.Suggestion(word, known)}");
        }
        else
        {
            foreach (var error in parsed.Errors)
                errors.WriteLine($"error: {Wording.Printable(error.Message)}");
        }
        errors.WriteLine($"See 'macbs {(command is RootCommand ? "" : command.Name + " ")}--help'.");
        return ExitCode.BadInput;
    }
}
