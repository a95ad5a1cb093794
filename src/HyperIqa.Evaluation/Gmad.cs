namespace HyperIqa.Evaluation;

/// <summary>Two images that the defender scores alike and the attacker far apart.</summary>
/// <param name="Level">From 1, the images that the defender finds worst.</param>
/// <param name="Better">The index of the image that the attacker prefers.</param>
internal sealed record GmadPair(int Level, int Better, int Worse);

/// <summary>The group maximum differentiation competition (HyperIQA, §4.3). Higher scores are better here.</summary>
internal static class Gmad
{
    /// <summary>
    /// Cuts the defender's ranking into levels of equal size, and finds in each the pair that the attacker parts most.
    /// A level has none if the attacker parts no two images that the defender finds alike.
    /// </summary>
    /// <param name="tolerance">The most that "alike" scores differ, in standard deviations of the defender's.</param>
    public static List<GmadPair> Attack(double[] attacker, double[] defender, int levels, double tolerance)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(attacker.Length, defender.Length);
        var mean = defender.Average();
        var reach = tolerance * Math.Sqrt(defender.Average(score => (score - mean) * (score - mean)));
        int[] order = [.. Enumerable.Range(0, defender.Length).OrderBy(image => defender[image])];
        return [.. Enumerable.Range(1, levels).Select(Widest).OfType<GmadPair>()];

        int End(int level) => (int)((long)order.Length * level / levels);

        // Going up the defender's ranking, two heaps hold the attacker's extremes among the images within reach.
        GmadPair? Widest(int level)
        {
            PriorityQueue<int, double> lowest = new(), highest = new();
            var (widest, gap) = ((GmadPair?)null, 0.0);
            foreach (var image in order[End(level - 1)..End(level)])
            {
                lowest.Enqueue(image, attacker[image]);
                highest.Enqueue(image, -attacker[image]);
                var (better, worse) = (Extreme(highest, image), Extreme(lowest, image));
                if (attacker[better] - attacker[worse] > gap)
                    (widest, gap) = (new GmadPair(level, better, worse), attacker[better] - attacker[worse]);
            }
            return widest;
        }

        int Extreme(PriorityQueue<int, double> heap, int newest)
        {
            while (defender[newest] - defender[heap.Peek()] > reach)
                heap.Dequeue();
            return heap.Peek();
        }
    }
}
