using HyperIqa.Core.Experiments;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Training;

/// <summary>
/// Files of format 1 must open in every release. Add a migration, and leave the fixtures as they are.
/// </summary>
public class Format1Tests
{
    private static string Fixture(string name) => Repository.Fixture(Path.Combine("format-1", name));

    [Fact]
    public void A_models_metadata_opens()
    {
        var model = ModelReader.Read(Fixture("metadata.safetensors"));

        Assert.Equal(new(ResNetLayout.ResNet50, true, true, Pooling.Moments, true), HyperArchitecture.Of(model));
        Assert.Equal(new Preprocessing(Sampling.Windows, ShortSide: 500), model.Info.Preprocessing);
        Assert.Equal(75.5225, model.Info.Scale.Apply(1), 1e-4);
        Assert.Equal(94.5423, model.Info.Scale.Apply(1.9588), 1e-3);
        Assert.Equal(("train", 930), (model.Info.TrainedOn.Rows, model.Info.TrainedOn.Images));
    }

    [Fact]
    public void A_run_opens_and_can_be_taken_up()
    {
        using var folder = new TempFolder();
        foreach (var name in new[] { "recipe.toml", "run.json" })
            File.Copy(Fixture(name), folder[name]);
        var run = new RunFolder(folder.Root);
        var (record, recipe) = (run.ReadRecord(), MethodTable.LoadRecipe(run.RecipeFile));
        var rows = new Dataset("ratings.csv", [new("a.jpg", "a.jpg", 1.5), new("b.jpg", "b.jpg", 4)], true);

        using var turn = run.Claim(TestJobs.Tiny(rows, folder.Root) with { Recipe = recipe, Seed = 7 });

        Assert.Equal(("ratings.csv", "photos"), (record.Source!.NameOrTable, record.Source.Options.DataRoot));
        Assert.Subset(recipe.ToToml().Split('\n').ToHashSet(), File.ReadLines(run.RecipeFile).ToHashSet());
    }

    [Fact]
    public void A_checkpoint_opens()
    {
        using Parameters weights = new(TinyModel.Cpu.Device), state = new(TinyModel.Cpu.Device);
        weights["w"] = Tensors.From([0, 0], 2);

        var checkpoint = Checkpoint.Read(Fixture("checkpoint.safetensors"), weights, state);

        Assert.Equal((1, 5), (checkpoint.Stage, checkpoint.Step));
        Assert.Equal([1f, 2, 5, 6], [.. weights["w"].ToFloats(), .. state["second.w"].ToFloats()]);
    }
}
