using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Predict;

/// <summary>What the models after the first say of one image.</summary>
/// <param name="Scores">By column. Null where a model cannot use the image.</param>
/// <param name="Gaps">Why, for each of those.</param>
internal sealed record OtherResults(Dictionary<string, double?> Scores, List<string> Gaps, bool MovesScale);

/// <summary>The models after the first. Each adds a column, and has no say in gates, order, faults or maps.</summary>
internal sealed class OtherModels : IDisposable
{
    /// <param name="images">How many there are to score, if that is known.</param>
    public OtherModels(PredictRequest request, ComputeOptions compute, int? images)
    {
        var plain = new PredictRequest([], null, request.Scoring) { OtherModels = request.OtherModels };
        All =
        [
            .. ColumnsOf(request.OtherModels).Zip(
                request.OtherModels,
                (column, name) => (column, PredictModel.Open(plain with { Model = name }, compute, images))),
        ];
    }

    public IReadOnlyList<(string Column, PredictModel Model)> All { get; }

    public IReadOnlyList<string> Columns => [.. All.Select(other => other.Column)];

    /// <summary>What a score file records of them.</summary>
    public IEnumerable<ScoreSettings> Settings =>
        All.Select(other => other.Model.Settings with { Column = other.Column });

    /// <summary>"niqe" gives score_niqe, and "runs/My set/model.safetensors" gives score_my_set.</summary>
    public static List<string> ColumnsOf(IEnumerable<string> models)
    {
        var columns = new List<string>();
        foreach (var model in models)
        {
            var path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(model));
            var name = Path.GetFileName(path) == ModelFile.NameInRun ? Path.GetFileName(Path.GetDirectoryName(path))!
                : Directory.Exists(path) ? Path.GetFileName(path)
                : Path.GetFileNameWithoutExtension(path);
            var words = string.Concat(name.Select(each => char.IsLetterOrDigit(each) ? each : ' '))
                .ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
            var plain = RowLayout.OtherScorePrefix + string.Join('_', words.DefaultIfEmpty("model"));
            var column = plain;
            for (var number = 2; columns.Exists(taken => Wording.Key(taken) == Wording.Key(column)); number++)
                column = $"{plain}_{number}";
            columns.Add(column);
        }
        return columns;
    }

    /// <summary>With several models, <c>--fast</c> is for those that have a fast form. It throws if none has.</summary>
    public void ExplainFast(PredictModel first)
    {
        var slow = All.Select(other => other.Model).Prepend(first).Where(model => !model.Traits.HasFastForm);
        if (slow.Count() > All.Count)
            throw new BiqaException("none of these models has a fast form. Leave out --fast.");
        foreach (var model in slow)
            Messages.Note($"note: {model.Name} has no fast form, so --fast does not change it.");
    }

    public OtherResults Score(ImageSource image)
    {
        var results = new OtherResults([], [], MovesScale: false);
        foreach (var (column, model) in All)
        {
            try
            {
                var result = model.Model.Assess(image);
                results.Scores[column] = Prediction.Round(result.Score);
                if (model.Model.MovesScale(result.Width, result.Height))
                    results = results with { MovesScale = true };
            }
            catch (UnreadableImageException error)
            {
                results.Scores[column] = null;
                results.Gaps.Add($"it has no {column}: {error.Cause}");
            }
        }
        return results;
    }

    public void Dispose()
    {
        foreach (var (_, model) in All)
            model.Dispose();
    }
}
