using MaCbs.Cli.Bench;
using MaCbs.Formats.Parameters;
using MaCbs.Search;

namespace MaCbs.Cli.Tests;

public class RecommendationTests
{
    private const double Failed = 0;

    [Fact]
    public void More_missions_planned_win_over_shorter_trips_and_speed() => Assert.Equal("threads=2", Choice((0.1, [10, Failed]), (0.9, [20, 20])));

    [Fact]
    public void Shorter_trips_win_over_speed() => Assert.Equal("threads=2", Choice((0.1, [11]), (0.9, [10])));

    [Fact]
    public void Speed_decides_between_like_trips() => Assert.Equal("threads=2", Choice((0.9, [10]), (0.1, [10.1])));

    [Fact]
    public void Small_differences_leave_the_first_setting() => Assert.Equal("threads=1", Choice((0.11, [10.1]), (0.1, [10])));

    [Fact]
    public void A_few_hundredths_of_a_second_leave_the_first_setting() => Assert.Equal("threads=1", Choice((0.06, [10]), (0.03, [10])));

    [Fact]
    public void Trips_are_compared_on_the_same_missions() => Assert.Equal("threads=2", Choice((0.1, [11, 5, Failed]), (0.1, [10, Failed, 90])));

    [Fact]
    public void Nothing_is_recommended_if_nothing_was_planned() => Assert.Null(Choice((0.1, [Failed]), (0.1, [Failed])));

    private static string Choice(params (double Seconds, double[] Trips)[] records)
    {
        var settings = SweepArguments.Settings(ParameterSet.Defaults, ["threads:=1,2"]);
        var tallies = settings.Zip(records, (setting, record) => new Tally(setting,
        [
            .. record.Trips.Select((trip, i) => new Result(new Trial(null, i + 1, setting), trip == Failed
                ? new Outcome("timeout", null, 1, record.Seconds, new SearchStatistics(0, 0, 0, 0))
                : new Outcome("optimal", 1, 1, record.Seconds, new SearchStatistics(0, 0, 0, 0), trip))),
        ]));
        return Recommendation.For(new MapTally("floor", [.. tallies]))?.Setting.Label;
    }
}
