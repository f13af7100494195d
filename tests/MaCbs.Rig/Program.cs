using System.Globalization;
using MaCbs.Fleet;
using MaCbs.Formats.Maps;
using MaCbs.Rig;
using MaCbs.Ros.Dds;
using MaCbs.Ros.Transport;
using Serilog.Core;

// The surroundings of the product in scripts/prove-processes and scripts/test-gazebo. Each part runs until it is killed.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case ["site", var map]:
        Site.Run(Open("/"), MapFile.Read(map, Console.Error.WriteLine));
        return 0;
    case ["base", var robot, var source, var x, var y]:
        MobileBase.Run(Open($"/{robot}"), robot, source, new Pose(double.Parse(x, CultureInfo.InvariantCulture), double.Parse(y, CultureInfo.InvariantCulture)));
        return 0;
    case ["bridge", .. var robots]:
        Bridge.Run(Open("/"), robots);
        return 0;
    default:
        Console.Error.WriteLine("usage: site MAP.yaml | base ROBOT odom|tf|shared_tf|amcl X Y | bridge ROBOT...");
        return 2;
}

static DdsTransport Open(string space) => new(new NodeNames("rig", $"__ns:={space}"), DdsSettings.FromEnvironment(Console.Error.WriteLine), Logger.None);
