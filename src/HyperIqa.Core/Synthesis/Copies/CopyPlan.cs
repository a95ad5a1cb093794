using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Datasets;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis.Copies;

/// <summary>
/// How many copies of each <see cref="CopyKind"/> to make. Raising a count keeps the copies that it had.
/// </summary>
/// <param name="Sound">How many are made of the sound pictures. Each of their folders gives as many.</param>
/// <param name="Large">How many graded copies are made of the large photos.</param>
internal sealed record CopyPlan(int Damaged, int Graded, int Unchanged, int Styled, int Sound = 0, int Large = 0)
{
    /// <summary>Each entry adds one damaged picture, for a family that is hard to learn.</summary>
    public IReadOnlyList<DamageFamily> Extra { get; init; } = [];

    /// <summary>A rated photo is seen at this many grades, and a large one this often as it is.</summary>
    private const int GradesOfAPhoto = 3, UnchangedOfALargePhoto = 2;

    /// <summary>These shares of the damaged copies are of sound pictures and of large photos.</summary>
    private const double SoundShare = 0.2, LargeShare = 0.06;

    /// <summary>
    /// Each family as often as it is to be drawn. Those of the commonest fault come once, and the others more often.
    /// </summary>
    private static readonly DamageFamily[] Families =
    [
        .. DamageFamily.All.GroupBy(family => family.Fault).SelectMany(alike => alike.SelectMany(family =>
            Enumerable.Repeat(family, alike.Key == Fault.Corrupted ? 1 : alike.Count() > 3 ? 2 : 3))),
    ];

    private static readonly DamageFamily[] Blurs =
        [.. DamageFamily.All.Where(family => family.Name is "defocus" or "shake" or "enlarging")];

    /// <param name="soundPictures">Real non-photos, and good photos of unusual kinds.</param>
    /// <param name="largePhotos">Good ones, of a full HD screen's size or more.</param>
    public List<Copy> For(Dataset dataset, string[] soundPictures, string[] largePhotos, int seed)
    {
        var sets = dataset.Images.GroupBy(row => row.Set).OrderBy(set => set.Key)
            .Select(set => dataset with { Images = [.. set] }).ToList();
        var good = sets.ConvertAll(set => BestThird(set, seed));
        var any = sets.ConvertAll(
            set => set.Images.OrderBy(row => SeededRandom.For(seed, row.Name).NextBits()).ToList());
        var folders = soundPictures.GroupBy(Path.GetDirectoryName).Select(folder => folder.ToList()).ToList();

        // The data sets or folders take turns, so that a large one does not supply every source.
        static T Pick<T>(List<List<T>> lists, int number) =>
            lists[number % lists.Count][number / lists.Count % lists[number % lists.Count].Count];
        Copy Of(CopyKind kind, int number, RatedImage row) => new(kind, number, seed, row.Path) { Row = row };
        Copy OfLarge(CopyKind kind, int number) => new(kind, number, seed, largePhotos[number % largePhotos.Length]);
        Copy DamagedCopy(int number, DamageFamily? family)
        {
            var random = SeededRandom.For(seed, $"damage {family?.Name}", number);
            var (choice, source) = (random.NextDouble(), random.Next(int.MaxValue));
            family ??= Families[random.Next(Families.Length)];
            return choice < SoundShare && folders.Count > 0 && family.HarmsGraphics
                    ? new(CopyKind.Damaged, number, seed, Pick(folders, source), family)
                : choice > 1 - LargeShare && largePhotos.Length > 0
                    ? new(CopyKind.Damaged, number, seed, largePhotos[source % largePhotos.Length], family)
                : Of(CopyKind.Damaged, number, Pick(good, source)) with { Family = family };
        }

        static IEnumerable<Copy> Many(int count, Func<int, Copy> copy) => Enumerable.Range(0, count).Select(copy);
        var large = Large > 0 ? largePhotos.Length : 0;
        return
        [
            .. Many(large, number => OfLarge(CopyKind.Shrunk, number)),
            .. Many(UnchangedOfALargePhoto * large, number => OfLarge(CopyKind.Unchanged, number)),
            .. Many(large > 0 ? Large : 0, number => OfLarge(CopyKind.Graded, number)),
            .. Many(folders.Count > 0 ? Sound : 0, number => new(CopyKind.Sound, number, seed, Pick(folders, number))),
            .. Many(Graded, number => Of(CopyKind.Graded, number, Pick(good, number / GradesOfAPhoto))),
            .. Many(Unchanged, number => Of(CopyKind.Unchanged, number, Pick(any, number))),
            .. Many(Styled, number => Of(CopyKind.Styled, number, Pick(good, number))),
            .. Many(Styled / 4, number => Of(CopyKind.Isolated, number, Pick(good, Styled + number))),
            .. Many(Styled / 3, number => Of(CopyKind.Captioned, number, Pick(good, number)) with
            {
                Family = Blurs[number % Blurs.Length],
            }),
            .. Many(Damaged, number => DamagedCopy(number, family: null)),
            .. Extra.CountBy(family => family)
                .SelectMany(each => Many(each.Value, number => DamagedCopy(~number, each.Key))),
        ];
    }

    /// <summary>The rows are shuffled by name, so that runs on much the same rows share their features.</summary>
    private static List<RatedImage> BestThird(Dataset set, int seed) =>
    [
        .. set.Images.OrderBy(row => set.HigherIsBetter ? -row.Mos : row.Mos).Take((set.Images.Count + 2) / 3)
            .OrderBy(row => SeededRandom.For(seed, $"copy {row.Name}").NextBits()),
    ];
}
