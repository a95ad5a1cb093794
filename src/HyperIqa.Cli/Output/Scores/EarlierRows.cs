using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Output.Scores;

/// <summary>The rows of a file that is resumed, matched with the inputs of this run.</summary>
internal sealed class EarlierRows
{
    private readonly Prediction?[] byInput = [];

    private EarlierRows()
    {
    }

    private EarlierRows(List<Prediction> rows, IReadOnlyList<string> inputs)
    {
        // "./a.jpg" and "a.jpg" are one image.
        static string Key(string image) => image == "" || image.Contains('\0') ? image : Path.GetFullPath(image);
        var keys = inputs.Select(Key).ToList();
        var inputsByKey = Enumerable.Range(0, keys.Count).ToLookup(index => keys[index]);
        var inputsByComposedKey = new Lazy<ILookup<string, int>>(
            () => Enumerable.Range(0, keys.Count).ToLookup(index => Accents.Join(keys[index])));
        byInput = new Prediction?[inputs.Count];

        var previous = int.MaxValue;
        foreach (var row in rows)
        {
            var places = inputsByKey[Key(row.Path)];
            // The file may come from a system that writes accents in the other Unicode form.
            if (!places.Any() && !File.Exists(row.Path))
                places = inputsByComposedKey.Value[Accents.Join(Key(row.Path))];
            if (!places.Any())
                Foreign.Add(row);
            // An input's error row is dropped, since its cause may have gone away.
            var index = row.Error is null ? places.FirstOrDefault(each => Adds(row, byInput[each]), -1) : -1;
            if (index < 0)
                continue;
            byInput[index] = row with { Path = inputs[index] };
            if (index <= previous)
                Parts.Add([]);
            Parts[^1].Add(byInput[index]!);
            previous = index;
        }
    }

    public static EarlierRows None { get; } = new();

    /// <summary>The rows about images that are not among the inputs.</summary>
    public List<Prediction> Foreign { get; } = [];

    /// <summary>The inputs' scores, in the order of the inputs.</summary>
    public IEnumerable<Prediction> Scored => byInput.OfType<Prediction>();

    /// <summary>The inputs' scores as the file has them, cut where their order goes back.</summary>
    public List<List<Prediction>> Parts { get; } = [];

    public Prediction? this[int input] => byInput.ElementAtOrDefault(input);

    public static EarlierRows Read(string path, IReadOnlyList<string> inputs) =>
        new(ScoreFile.Rows(ScoreFile.Read(path, "Name another --output.", mayBeUnfinished: true)), inputs);

    /// <summary>Whether a row tells more of an image than the one that the file has so far.</summary>
    public static bool Adds(Prediction row, Prediction? held) =>
        held is null || (!held.IsExplained && row.IsExplained);
}
