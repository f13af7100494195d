using MaCbs.Fleet.Jobs;

namespace MaCbs.Fleet.Tests;

public class MatchingTests
{
    [Fact]
    public void The_gain_is_that_of_trying_every_matching()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var gains = new double[random.Next(6), random.Next(6)];
            for (var cell = 0; cell < gains.Length; cell++)
                gains[cell / gains.GetLength(1), cell % gains.GetLength(1)] = random.Next(-3, 10);

            var (rows, columns) = (gains.GetLength(0), gains.GetLength(1));
            var pairings = gains.Cast<double>().Select((gain, cell) => new Pairing(cell / columns, cell % columns, gain));

            var pairs = Matching.OfGreatestGain(rows, columns, pairings).Index().Where(pair => pair.Item != Matching.None).ToList();

            Assert.Distinct(pairs.Select(pair => pair.Item));
            Assert.Equal(Best(gains, 0, []), pairs.Sum(pair => gains[pair.Index, pair.Item]));
        }
    }

    private static double Best(double[,] gains, int row, int[] taken) => row == gains.GetLength(0) ? 0 : Enumerable.Range(0, gains.GetLength(1)).Except(taken)
        .Select(column => gains[row, column] + Best(gains, row + 1, [.. taken, column]))
        .Append(Best(gains, row + 1, taken))
        .Max();
}
