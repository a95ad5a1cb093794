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
        Description = "Trains and tests on N seeded 80/20 splits, or on the data set's own. Ended ones are kept. "
            + "Any mix of --recipe, --model and --predictions gives one table on the same splits.",
        HelpName = $"N|{Official}",
    };

    private readonly Option<int?> split = CommonOptions.Count("--split", "Does this one split alone, from 1.", Most);

    private readonly Option<bool> keepModels =
        new("--keep-models") { Description = "Keeps the model of every split, and not only the first one's." };

    public void AddTo(Command command)
    {
        command.Add(splits);
        command.Add(split);
        command.Add(keepModels);
    }

    public bool AnyGiven(ParseResult parsed) =>
        parsed.GetValue(splits) is not null || parsed.GetValue(split) is not null;

    /// <summary>Whether every split that is trained keeps its model. One that is done alone always does.</summary>
    public bool KeepsModels(ParseResult parsed) => parsed.GetValue(keepModels) || parsed.GetValue(split) is not null;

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

    public TestedSet Make(ParseResult parsed, Dataset dataset, IReadOnlyDictionary<string, string> groups, int seed)
    {
        if (Numbers(parsed) is { } numbers)
        {
            if (dataset.Images.Any(image => image.Subset is not null))
                Messages.Note($"note: random splits ignore the data set's own. For that, pass --splits {Official}.");
            return new TestedSet(dataset)
            {
                Splits = [.. numbers.Select(number => DataSplit.Draw(dataset, groups, seed, number))],
                Groups = groups,
                HasMedians = parsed.GetValue(split) is null,
            };
        }
        var official = DataSplit.Official(dataset, groups);
        foreach (var note in official.Notes.Append(official.Leak).OfType<string>())
            Messages.Note($"note: {note}");
        return new TestedSet(dataset, Subset.Test) { Splits = [official], Groups = groups };
    }
}
