using System.Globalization;
using MaCbs.Fleet;
using MaCbs.Formats.Maps;
using MaCbs.Rig;
using MaCbs.Rig.Scale;
using MaCbs.Ros.Dds;
using MaCbs.Ros.Transport;
using Serilog.Core;

// The surroundings of the product in scripts/prove-processes and scripts/test-gazebo. Each part runs until it is killed,
// but for the whole run of scripts/prove-scale.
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
    case ["scale", var link and ("dds" or "mqtt"), var macbs, var map, var robots, var seconds, var folder]:
        using (var run = new ScaleRun(Open("/"), new ScaleSite(map, int.Parse(robots, provider: null), link == "mqtt", folder)))
            return run.Run(macbs, double.Parse(seconds, provider: null)) ? 0 : 1;
    default:
        Console.Error.WriteLine("usage: site MAP.yaml | base ROBOT odom|tf|shared_tf|amcl X Y | bridge ROBOT..."
            + " | scale dds|mqtt MACBS MAP.yaml ROBOTS SECONDS FOLDER");
        return 2;
}

static DdsTransport Open(string space) => new(new NodeNames("rig", $"__ns:={space}"), DdsSettings.FromEnvironment(Console.Error.WriteLine), Logger.None);
