using HyperIqa.Evaluation;

namespace HyperIqa.Scoring.Tests.ModelFiles;

/// <summary>Seeded damage to a file, for the property that a parser either reads it or explains why not.</summary>
internal static class Damage
{
    private const long MaxAllocatedBytes = 16 << 20;
    private static readonly byte[] Awkward = [0, 1, 0x7F, 0x80, 0xFF, .. "-9\"{[(.Rht"u8];

    /// <param name="read">Throws a <see cref="BiqaException"/> that starts with "damaged", or succeeds.</param>
    public static void IsAlwaysExplained(byte[] original, int trials, Action<byte[]> read)
    {
        var refusals = 0;
        for (var trial = 0; trial < trials; trial++)
        {
            var bytes = Apply(original, SeededRandom.For(0, "damage", trial));
            var before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(() => read(bytes));
            Assert.True(error is null or BiqaException, $"Trial {trial}: {error}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MaxAllocatedBytes);
            if (error is null)
                continue;
            Assert.Contains("damaged", error.Message.Split(": ")[0], StringComparison.Ordinal);
            refusals++;
        }
        // Damage to a tensor's values alone cannot be seen, but most of these small files is structure.
        Assert.InRange(refusals, trials / 3, trials);
    }

    private static byte[] Apply(byte[] original, SeededRandom random)
    {
        var bytes = original.ToList();
        for (var changes = 1 + random.Next(3); changes > 0 && bytes.Count > 0; changes--)
        {
            var at = random.Next(bytes.Count);
            var length = 1 + random.Next(Math.Min(8, bytes.Count - at));
            switch (random.Next(12))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3 or 4:
                    for (var index = at; index < at + length; index++)
                        bytes[index] = 0xFF;
                    break;
                case 5 or 6 or 7:
                    bytes[at] = Awkward[random.Next(Awkward.Length)];
                    break;
                default:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
            }
        }
        return [.. bytes];
    }
}
