using System.Text.Json.Nodes;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Experiments;

/// <summary>The figures of one test set or of several splits, for all the images and for each type.</summary>
/// <param name="Test">Over splits, it is the one with the median SRCC, or the one just below.</param>
/// <param name="Splits">Empty for a single test set.</param>
/// <param name="Notes">Which figures could not be had, and why.</param>
internal sealed record Result(
    TestSet Test,
    Figures All,
    IReadOnlyList<(string Type, Figures Figures)> Types,
    IReadOnlyList<Result> Splits,
    IReadOnlyList<string> Notes)
{
    public IEnumerable<string> Warnings =>
        Splits.Count == 0 ? Test.Warnings : Splits.SelectMany(split => split.Warnings).Distinct();

    /// <inheritdoc cref="TestSet.TrainedOnImages"/>
    public bool TrainedOnImages => Splits.Append(this).Any(each => each.Test.TrainedOnImages);

    /// <summary>Whether some of the images that were to be tested on have no score.</summary>
    public bool IsPartial => Splits.Append(this).Any(each => each.Test.Unscored > 0);

    /// <summary>See <see cref="TestSet.Measures"/>. Over splits, each is the median. Null if there are none.</summary>
    public JsonObject? MeasuresJson()
    {
        var figures = Splits.DefaultIfEmpty(this).Select(each => each.Test.Measures)
            .OfType<IReadOnlyDictionary<string, double>>().SelectMany(measures => measures)
            .GroupBy(pair => pair.Key, pair => pair.Value)
            .Select(values => KeyValuePair.Create<string, JsonNode?>(values.Key, Spread.Of([.. values]).Median));
        return new JsonObject(figures) is { Count: > 0 } json ? json : null;
    }

    /// <param name="progress">Hears only of a test set that is large enough to wait for.</param>
    public static Result Of(TestSet test, bool withIntervals = true, IProgressListener? progress = null)
    {
        var size = test.Images.Count;
        var byType = test.Images.Where(image => image.Type is not null)
            .GroupBy(image => image.Type!).OrderBy(images => images.Key, StringComparer.Ordinal).ToList();
        var steps = (withIntervals ? 3 : 1) * (1 + byType.Count);
        var done = 0;
        Report(done);

        Figures all;
        try
        {
            all = FiguresOf(test);
        }
        catch (UndefinedStatisticException undefined)
        {
            throw new BiqaException(
                $"{test.Scorer} on {test.Dataset} has no figures: {undefined.Message}. "
                + "Test on more images, whose scores and MOS differ.");
        }

        List<(string, Figures)> types = [];
        List<string> leftOut = [], notes = [.. test.Exploration?.Notes ?? []];
        foreach (var images in byType)
        {
            try
            {
                types.Add((images.Key, FiguresOf(test with { Images = [.. images] })));
            }
            catch (UndefinedStatisticException undefined)
            {
                leftOut.Add($"{Wording.Quote(images.Key)} ({undefined.Message})");
            }
        }
        if (all.NoIntervalCause is { } cause)
            notes.Add($"There is no confidence interval: {cause}.");
        if (leftOut.Count > 0)
            notes.Add($"There are no figures for the type {Wording.List(leftOut, 3)}.");
        if (done < steps)
            Report(steps);
        return new Result(test, all, types, [], notes);

        Figures FiguresOf(TestSet part)
        {
            var figures = Figures.Of(part, size, withIntervals, () => Report(++done));
            Report(++done);
            return figures;
        }

        void Report(int step)
        {
            if (size > Resampling.MostForBootstrap)
                progress?.Report("statistics", step, steps);
        }
    }

    public static Result Over(IEnumerable<TestSet> tests, bool withIntervals = true)
    {
        Result[] splits = [.. tests.Select(test => Of(test, withIntervals))];
        var types = splits.SelectMany(split => split.Types).ToLookup(each => each.Type, each => each.Figures);
        var patchy = splits.SelectMany(split => split.Test.Images).Select(image => image.Type).OfType<string>()
            .Distinct().Where(type => types[type].Count() < splits.Length)
            .Select(type => $"{Wording.Quote(type)} in {types[type].Count()} of {splits.Length}")
            .ToList();
        return new Result(
            splits.OrderBy(split => split.All.Agreement.Srcc).ElementAt((splits.Length - 1) / 2).Test,
            Figures.Median([.. splits.Select(split => split.All)]),
            [.. types.OrderBy(t => t.Key, StringComparer.Ordinal).Select(t => (t.Key, Figures.Median([.. t])))],
            splits,
            patchy.Count > 0 ? [$"A type has figures only in splits with enough of it: {Wording.List(patchy)}."] : []);
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject { ["dataset"] = Test.Dataset };
        if (Test.Subset is not null)
            json["subset"] = Test.Subset;
        if (Splits.Count == 0 && Test.Split is not null)
            json["split"] = Test.Split;
        All.AddTo(json);
        json.With(Test.Exploration?.ToJson());
        if (MeasuresJson() is { } measures)
            json["measures"] = measures;
        if (Splits.Count == 0)
            json["unscored"] = Test.Unscored;
        json["types"] = new JsonArray([.. Types.Select(each => each.Figures.AddTo(new() { ["type"] = each.Type }))]);
        if (Splits.Count > 0)
            json["splits"] = new JsonArray([.. Splits.Select(split => split.ToJson())]);
        json["warnings"] = new JsonArray([.. Warnings.Select(warning => JsonValue.Create(warning))]);
        return json;
    }
}
