using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Tests.ModelFiles;

public sealed class PublishedCheckpointTests
{
    private static readonly (string Ours, string Theirs)[] PyiqaNames =
    [
        ("res.lda1_pool.", "lda_modules.0."), ("res.lda1_fc.", "lda_modules.0.3."),
        ("res.lda2_pool.", "lda_modules.1."), ("res.lda2_fc.", "lda_modules.1.3."),
        ("res.lda3_pool.", "lda_modules.2."), ("res.lda3_fc.", "lda_modules.2.3."),
        ("res.lda4_fc.", "lda_modules.3.2."), ("res.", "base_model."),
        ("fc1w_conv.", "fc_w_modules.0."), ("fc1b_fc.", "fc_b_modules.0.2."),
        ("fc2w_conv.", "fc_w_modules.1."), ("fc2b_fc.", "fc_b_modules.1.2."),
        ("fc3w_conv.", "fc_w_modules.2."), ("fc3b_fc.", "fc_b_modules.2.2."),
        ("fc4w_conv.", "fc_w_modules.3."), ("fc4b_fc.", "fc_b_modules.3.2."),
        ("fc5w_fc.", "fc_w_modules.4.2."), ("fc5b_fc.", "fc_b_modules.4.2."),
    ];

    private static IReadOnlyDictionary<string, StoredTensor> Ours => FormulaWeights.Model.Tensors;

    [Theory]
    [InlineData("")]
    [InlineData("module.")]
    [InlineData("state_dict.module.")]
    public void The_authors_checkpoint_gets_their_preprocessing(string prefix)
    {
        var model = Import(Named(name => prefix + name, extra: prefix + "res.bn1.num_batches_tracked"));

        AssertHoldsOurTensors(model);
        Assert.Equal(new Preprocessing(Sampling.Crops, Width: 384, Height: 512, Patches: 25), model.Info.Preprocessing);
        Assert.Equal(new ScoreScale(0, 100, HigherIsBetter: true), model.Info.Scale);
    }

    [Fact]
    public void The_checkpoint_of_pyiqa_gets_its_preprocessing()
    {
        var model = Import(Named(
            name => "params." + PyiqaNames.Aggregate(name, (text, names) => text.Replace(names.Ours, names.Theirs)),
            extra: "params_ema.lda_modules.3.2.weight"));

        AssertHoldsOurTensors(model);
        Assert.Equal(new Preprocessing(Sampling.Grid, MinSide: 225), model.Info.Preprocessing);
        Assert.Equal(new ScoreScale(0, 1, HigherIsBetter: true), model.Info.Scale);
        Assert.Contains("non-commercial", model.Info.TrainedOn.Notice);
    }

    [Theory]
    [InlineData("res.layer3.6.conv1.weight", "res.layer3.6.conv1.weight is no part of HyperIQA")]
    [InlineData("fc2b_fc.bias", "fc2b_fc.bias is F32 [1], but should be floats [56]")]
    [InlineData("teacher.res.lda4_fc.weight", "several networks")]
    public void A_changed_network_is_refused(string extra, string cause) =>
        Assert.Contains(cause, Assert.Throws<BiqaException>(() => Import(Named(name => name, extra))).Message);

    [Fact]
    public void Our_own_tensors_with_other_metadata_are_not_taken_for_the_authors() =>
        Assert.Null(
            ModelReader.TryFrom(new TensorFile(Ours, new Dictionary<string, string> { ["step"] = "9" }), "test"));

    private static Dictionary<string, StoredTensor> Named(Func<string, string> rename, string extra)
    {
        var tensors = Ours.ToDictionary(pair => rename(pair.Key), pair => pair.Value);
        tensors[extra] = StoredTensor.FromFloats([0], [1]);
        return tensors;
    }

    private static ModelFile Import(Dictionary<string, StoredTensor> tensors) =>
        ModelReader.From(new TensorFile(tensors, new Dictionary<string, string>()), "test");

    private static void AssertHoldsOurTensors(ModelFile model)
    {
        ModelKinds.Check(model);
        Assert.All(Ours, pair => Assert.Same(pair.Value, model.Tensors[pair.Key]));
    }
}
