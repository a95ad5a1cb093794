using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Cli.Eval;

/// <summary>The options that say which splits to train and test on.</summary>
internal sealed class EvalSplitOptionSet
{
    private const string Official = "official";
    private const int Most = 1000;

    private readonly Option<string> splits = new("--splits")
    {
        Description = "Trains and tests on N seeded 80/20 splits, or on the data set's own. Ended ones are kept.",
        HelpName = $"N|{Official}",
    };

    private readonly Option<int?> split = CommonOptions.Count("--split", "Does this one split alone, from 1.", Most);

    public void AddTo(Command command)
    {
        command.Add(splits);
        command.Add(split);
    }

    public bool AnyGiven(ParseResult parsed) =>
        parsed.GetValue(splits) is not null || parsed.GetValue(split) is not null;

    /// <summary>Whether the result is medians, and not the figures of one test set.</summary>
    public bool AsksForMedians(ParseResult parsed) => Numbers(parsed) is not null && parsed.GetValue(split) is null;

    /// <returns>Null for the official split.</returns>
    public int[]? Numbers(ParseResult parsed)
    {
        var (text, only, count) = (parsed.GetValue(splits), parsed.GetValue(split), Most);
        if (text == Official)
            return only is null ? null : throw new BiqaException("there is one official split. Leave out --split.");
        if (text is not null && !(int.TryParse(text, out count) && count is >= 1 and <= Most))
            throw new BiqaException($"--splits is \"{text}\". Use a whole number from 1 to {Most}, or {Official}.");
        if (only > count)
            throw new BiqaException($"--split is {only}, but there are {count} splits. Use one from 1 to {count}.");
        return only is { } number ? [number] : [.. Enumerable.Range(1, count)];
    }

    public DataSplit[] Make(ParseResult parsed, Dataset dataset, IReadOnlyDictionary<string, string> groups, int seed)
    {
        if (Numbers(parsed) is { } numbers)
        {
            if (dataset.Images.Any(image => image.Subset is not null))
                Messages.Note($"note: random splits ignore the data set's own. For that, pass --splits {Official}.");
            return [.. numbers.Select(number => DataSplit.Draw(dataset, groups, seed, number))];
        }
        var official = DataSplit.Official(dataset, groups);
        foreach (var note in official.Notes)
            Messages.Note($"note: {note}");
        if (official.Leak is { } leak)
            Messages.Note($"note: {leak}");
        return [official];
    }
}
