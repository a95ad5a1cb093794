using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Datasets;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis;

/// <summary>
/// How many copies of each <see cref="CopyKind"/> to make. Raising a count keeps the copies that it had.
/// </summary>
/// <param name="Drawn">Non-photos that are drawn, and not read from files.</param>
internal sealed record CopyPlan(int Damaged, int Graded, int Unchanged, int Styled, int Drawn)
{
    /// <summary>Those of further damaged photos, one for each, for damage that is hard to learn.</summary>
    public IReadOnlyList<DamageFamily> Extra { get; init; } = [];

    /// <summary>So that a regression sees one photo at several grades.</summary>
    private const int GradesOfAPhoto = 4;

    /// <summary>One damaged copy in this many is of a non-photo.</summary>
    private const int NonPhotoInterval = 6;

    /// <summary>
    /// Each family as often as it is to be drawn. Those of the commonest symptom come once, and the others more often.
    /// </summary>
    private static readonly DamageFamily[] Families =
    [
        .. DamageFamily.All.GroupBy(family => family.Symptom).SelectMany(alike => alike.SelectMany(family =>
            Enumerable.Repeat(family, alike.Key == DamageSymptom.Corrupted ? 1 : alike.Count() > 3 ? 2 : 3))),
    ];

    /// <param name="soundPictures">Real non-photos, and good photos of unusual kinds. Each gets two copies.</param>
    /// <returns>Each copy, with the row that it is made from if there is one.</returns>
    public IEnumerable<(TrainingCopy Copy, RatedImage? Row)> For(
        Dataset dataset, IReadOnlyList<string> soundPictures, int seed)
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
        (TrainingCopy, RatedImage?) Of(CopyKind kind, int number, RatedImage row) =>
            (new(kind, number, seed, row.Path), row);
        (TrainingCopy, RatedImage?) DamagedCopy(int number)
        {
            var random = SeededRandom.For(seed, "damage", number);
            var row = Pick(good, number - (number / NonPhotoInterval));
            if (number % NonPhotoInterval > 0)
                return (new(CopyKind.Damaged, number, seed, row.Path, Family: Families[random.Next(Families.Length)]),
                    row);
            var family = forGraphics[random.Next(forGraphics.Length)];
            var isDrawn = soundPictures.Count == 0 || random.Next(2) == 0;
            var source = isDrawn ? row.Path : soundPictures[random.Next(soundPictures.Count)];
            return (new(CopyKind.Damaged, ~(number / NonPhotoInterval), seed, source, isDrawn, family), null);
        }

        (TrainingCopy, RatedImage?) ExtraCopy(DamageFamily family, int number)
        {
            var random = SeededRandom.For(seed, family.Name, number);
            var row = Pick(good, random.Next(int.MaxValue));
            return (new(CopyKind.Damaged, random.Next(int.MaxValue), seed, row.Path, Family: family), row);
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
                (new TrainingCopy(CopyKind.NonPhoto, number, seed, Pick(good, number).Path, IsDrawn: true),
                    (RatedImage?)null)),
            .. Enumerable.Range(0, 2 * soundPictures.Count).Select(number =>
                (new TrainingCopy(CopyKind.NonPhoto, number, seed, soundPictures[number / 2]), (RatedImage?)null)),
        ];
    }

    /// <summary>The rows are shuffled by name, so that runs on much the same rows share their features.</summary>
    private static List<RatedImage> BestThird(Dataset set, int seed) =>
    [
        .. set.Images.OrderBy(row => set.HigherIsBetter ? -row.Mos : row.Mos).Take((set.Images.Count + 2) / 3)
            .OrderBy(row => SeededRandom.For(seed, $"copy {row.Name}").NextBits()),
    ];
}
