using System.CommandLine;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs backup</c>: a whole copy of a planner's files.</summary>
internal static class BackupCommand
{
    private static readonly Option<string> StateFile = new("--state-file")
    {
        HelpName = "F",
        Description = "The planner's state_file. Default: the one that 'auto' stands for in --namespace.",
    };

    private static readonly Argument<string> Folder = new("DIR") { Description = "Where the copies go. It is made if need be." };

    public static Command Create()
    {
        var command = new Command("backup", "Copies a planner's state file, zone file and job store, while it runs.")
        {
            StateFile, SharedOptions.Namespace, Folder,
        };
        command.SetAction(parsed => Run(new Invocation(parsed)));
        return command;
    }

    private static int Run(Invocation call)
    {
        if (call.Get(StateFile) is not null)
            call.Refuse([SharedOptions.Namespace], StateFile.Name);
        var node = new NodeNames(PlannerParameters.NodeName, $"__ns:={call.ReadNamespace()}");
        var path = StateKeeper.PathOf(call.Get(StateFile) ?? "auto", node, Environment.GetEnvironmentVariable)
            ?? throw new InputException("--state-file is empty, and a planner with an empty state_file keeps no files");
        if (call.GetRequired(Folder) == "")
            throw new InputException("the name of the folder is empty");
        foreach (var copy in Backup.Make(path, call.GetRequired(Folder)))
            call.Output.WriteLine(Wording.Printable(copy));
        return ExitCode.Done;
    }
}
