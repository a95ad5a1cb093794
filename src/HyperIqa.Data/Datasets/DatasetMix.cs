namespace HyperIqa.Data.Datasets;

/// <summary>Several data sets as one, for training. Each was rated by other people on a scale of its own.</summary>
internal static class DatasetMix
{
    /// <summary>
    /// The first keeps its names and scores. A score of any other becomes the first's at the same percentile of the
    /// training rows, which undoes its scale, its direction and its skew. It cannot tell that one set's images are
    /// better on the whole than another's: that is for a method to learn.
    /// </summary>
    public static Dataset Join(IReadOnlyList<Dataset> sets)
    {
        var first = sets[0];
        if (sets.Count == 1)
            return first;
        if (sets.FirstOrDefault(set => set.IsSynthesised) is { } synthesised)
        {
            throw new BiqaException(
                $"{synthesised.Name}: its scores are not people's, so it cannot join other data sets. Name it alone.");
        }
        var rows = sets.Select(set => set.Images.Select(image => (image.Path, image.Mos)).ToHashSet()).ToList();
        for (var later = 1; later < sets.Count; later++)
        {
            if (rows.FindIndex(0, later, rows[later].SetEquals) is >= 0 and var same)
            {
                throw new BiqaException(
                    $"{sets[later].Name} has the same rows as {sets[same].Name}, which comes before it. Name it once.");
            }
        }

        var scale = SortedScores(first);
        return new Dataset(
            string.Join(" + ", sets.Select(set => set.Name)), [.. sets.SelectMany(Rows)], first.HigherIsBetter)
        {
            Source = first.Source,
            MoreSources = [.. sets.Skip(1).Select(set => set.Source).OfType<DatasetSource>()],
        };

        IEnumerable<RatedImage> Rows(Dataset set, int index)
        {
            var own = SortedScores(set);
            var turned = set.HigherIsBetter != first.HigherIsBetter;
            var isWhole = set.Images.All(image => image.Subset is null);
            return set.Images
                .Select(image => isWhole ? image with { Subset = Subset.Train } : image)
                .Select(image => index == 0 ? image : image with
                {
                    Name = $"{index + 1}:{image.Name}",
                    Group = image.Group is null ? null : $"{index + 1}:{image.Group}",
                    Mos = Quantile(scale, turned ? 1 - Share(own, image.Mos) : Share(own, image.Mos)),
                    Set = index,
                });
        }
    }

    private static double[] SortedScores(Dataset set)
    {
        var rows = set.TrainingRows();
        rows.RequireSpread();
        return [.. rows.Images.Select(image => image.Mos).Order()];
    }

    /// <summary>From 0 for the least to 1 for the greatest. Equal scores take the middle of their run.</summary>
    private static double Share(double[] sorted, double score)
    {
        // A search that never finds an equal ends at one end of the run of equals.
        int End(int side) =>
            ~Array.BinarySearch(sorted, score, Comparer<double>.Create((x, y) => x == y ? side : x.CompareTo(y)));

        return Math.Clamp((End(1) + End(-1) - 1) / 2.0 / (sorted.Length - 1), 0, 1);
    }

    private static double Quantile(double[] sorted, double share)
    {
        var place = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
    }
}
