using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Datasets;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis.Copies;

/// <summary>
/// How many copies of each <see cref="CopyKind"/> to make. Raising a count keeps the copies that it had.
/// </summary>
/// <param name="Drawn">How many non-photos are drawn, and not read from files.</param>
internal sealed record CopyPlan(int Damaged, int Graded, int Unchanged, int Styled, int Drawn)
{
    /// <summary>Each entry adds one damaged photo, for a family that is hard to learn.</summary>
    public IReadOnlyList<DamageFamily> Extra { get; init; } = [];

    /// <summary>A regression sees each photo at this many grades.</summary>
    private const int GradesOfAPhoto = 4;

    /// <summary>One damaged copy in this many is of a non-photo.</summary>
    private const int NonPhotoInterval = 6;

    /// <summary>
    /// Each family as often as it is to be drawn. Those of the commonest fault come once, and the others more often.
    /// </summary>
    private static readonly DamageFamily[] Families =
    [
        .. DamageFamily.All.GroupBy(family => family.Fault).SelectMany(alike => alike.SelectMany(family =>
            Enumerable.Repeat(family, alike.Key == Fault.Corrupted ? 1 : alike.Count() > 3 ? 2 : 3))),
    ];

    /// <param name="soundPictures">Real non-photos, and good photos of unusual kinds. Each gets two copies.</param>
    public List<Copy> For(Dataset dataset, IReadOnlyList<string> soundPictures, int seed)
    {
        var sets = dataset.Images.GroupBy(row => row.Set).OrderBy(set => set.Key)
            .Select(set => dataset with { Images = [.. set] }).ToList();
        var good = sets.ConvertAll(set => BestThird(set, seed));
        var any = sets.ConvertAll(
            set => set.Images.OrderBy(row => SeededRandom.For(seed, row.Name).NextBits()).ToList());
        var forGraphics = Array.FindAll(Families, family => family.HarmsGraphics);

        // The data sets take turns, so that a large one does not supply every source.
        static RatedImage Pick(List<List<RatedImage>> rows, int number) =>
            rows[number % rows.Count][number / rows.Count % rows[number % rows.Count].Count];
        Copy Of(CopyKind kind, int number, RatedImage row) => new(kind, number, seed, row.Path) { Row = row };
        Copy DamagedCopy(int number)
        {
            var random = SeededRandom.For(seed, "damage", number);
            var row = Pick(good, number - (number / NonPhotoInterval));
            if (number % NonPhotoInterval > 0)
                return Of(CopyKind.Damaged, number, row) with { Family = Families[random.Next(Families.Length)] };
            var family = forGraphics[random.Next(forGraphics.Length)];
            var isDrawn = soundPictures.Count == 0 || random.Next(2) == 0;
            var source = isDrawn ? row.Path : soundPictures[random.Next(soundPictures.Count)];
            return new(CopyKind.Damaged, ~(number / NonPhotoInterval), seed, source, isDrawn, family);
        }

        Copy ExtraCopy(DamageFamily family, int number)
        {
            var random = SeededRandom.For(seed, family.Name, number);
            var row = Pick(good, random.Next(int.MaxValue));
            return Of(CopyKind.Damaged, random.Next(int.MaxValue), row) with { Family = family };
        }

        return
        [
            .. Enumerable.Range(0, Damaged).Select(DamagedCopy),
            .. Extra.CountBy(family => family).SelectMany(each => Enumerable.Range(0, each.Value).Select(number =>
                ExtraCopy(each.Key, number))),
            .. Enumerable.Range(0, Graded)
                .Select(number => Of(CopyKind.Graded, number, Pick(good, number / GradesOfAPhoto))),
            .. Enumerable.Range(0, Unchanged).Select(number => Of(CopyKind.Unchanged, number, Pick(any, number))),
            .. Enumerable.Range(0, Styled).Select(number => Of(CopyKind.Styled, number, Pick(good, number))),
            .. Enumerable.Range(0, Drawn).Select(number =>
                new Copy(CopyKind.NonPhoto, number, seed, Pick(good, number).Path, IsDrawn: true)),
            .. Enumerable.Range(0, 2 * soundPictures.Count).Select(number =>
                new Copy(CopyKind.NonPhoto, number, seed, soundPictures[number / 2])),
        ];
    }

    /// <summary>The rows are shuffled by name, so that runs on much the same rows share their features.</summary>
    private static List<RatedImage> BestThird(Dataset set, int seed) =>
    [
        .. set.Images.OrderBy(row => set.HigherIsBetter ? -row.Mos : row.Mos).Take((set.Images.Count + 2) / 3)
            .OrderBy(row => SeededRandom.For(seed, $"copy {row.Name}").NextBits()),
    ];
}
