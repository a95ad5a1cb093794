namespace HyperIqa.Evaluation;

/// <summary>
/// SplitMix64. Splits, crops and initial weights come from it, so that they are the same on every platform and in
/// every version of .NET and libtorch.
/// </summary>
internal sealed class SeededRandom(ulong state)
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    /// <summary>
    /// A stream of its own for each purpose and index: step 500 draws the same crops whether or not the run
    /// was resumed at step 499.
    /// </summary>
    public static SeededRandom For(int seed, string purpose, long index = 0) =>
        new(Mix(Mix(Hash(purpose) + unchecked((ulong)seed)) + unchecked((ulong)index)));

    /// <summary>FNV-1a over the UTF-8 bytes.</summary>
    public static ulong Hash(string text) =>
        System.Text.Encoding.UTF8.GetBytes(text)
            .Aggregate(0xCBF29CE484222325, (hash, next) => (hash ^ next) * 0x100000001B3);

    public ulong NextBits() => Mix(state += Step);

    /// <summary>From 0 up to, but not including, <paramref name="count"/>.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>From 0 up to, but not including, 1.</summary>
    public double NextDouble() => (NextBits() >> 11) / (double)(1UL << 53);

    /// <summary>The numbers from 0 to <paramref name="count"/> − 1, shuffled.</summary>
    public int[] Permutation(int count)
    {
        var order = Enumerable.Range(0, count).ToArray();
        for (var last = count - 1; last > 0; last--)
        {
            var other = Next(last + 1);
            (order[last], order[other]) = (order[other], order[last]);
        }
        return order;
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
