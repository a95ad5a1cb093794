using System.Reflection;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;

namespace HyperIqa.Cli.Tests.Layers;

/// <summary>A project, and a folder in one, uses only what stands before it.</summary>
public class LayerTests
{
    /// <summary>
    /// "." is the project's root. The enums and exceptions there come first, and the shell that runs commands last.
    /// </summary>
    private static readonly (string Assembly, string Folders)[] Projects =
    [
        ("HyperIqa.Data", "Files Images Inputs Tables Datasets ."),
        ("HyperIqa.Evaluation", "."),
        ("HyperIqa.Scoring", "ModelFiles Onnx Patches Backbones SceneStatistics Regression Faults Methods ."),
        ("HyperIqa.Core",
            "Runtime Recipes FullReference Synthesis Backbones Regression Training Methods Experiments ."),
        ("biqa", "Output . Options Report Eval Train Synth Predict Serve Sources Diff Limit Commands"),
    ];

    [Fact]
    public void No_dependency_points_the_wrong_way()
    {
        var types = Projects.SelectMany(project => Assembly.Load(project.Assembly).GetTypes()).Where(IsOurs);

        var faults = types.SelectMany(type => Faults(type, standingFor: type)).Distinct().ToList();

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData(typeof(InSignature))]
    [InlineData(typeof(InBody))]
    public void A_planted_dependency_is_caught(Type planted)
    {
        Assert.StartsWith(
            "HyperIqa.Core.Recipes.Recipe uses HyperIqa.Core.Experiments.",
            Assert.Single(Faults(planted, standingFor: typeof(Recipe))));
        Assert.NotEmpty(Faults(planted, standingFor: typeof(Evaluation.Agreement)));
        Assert.Empty(Faults(planted, standingFor: typeof(MethodTable)));
    }

    [Theory]
    [InlineData("HyperIqa.Data")]
    [InlineData("HyperIqa.Evaluation")]
    [InlineData("HyperIqa.Scoring")]
    public void What_stands_before_Core_needs_no_libtorch(string project) =>
        Assert.DoesNotContain(Assembly.Load(project).GetReferencedAssemblies(), name => name.Name == "TorchSharp");

    private static IEnumerable<string> Faults(Type type, Type standingFor) => TypeUses.Of(type)
        .Where(used => IsOurs(used)
            && (Place(used).CompareTo(Place(standingFor)) > 0 || AreOfTwoMethods(standingFor, used)))
        .Select(used => $"{standingFor.FullName!.Split('+')[0]} uses {used.Namespace}.{used.Name}");

    private static bool IsOurs(Type type) =>
        type.Namespace?.StartsWith("HyperIqa", StringComparison.Ordinal) == true && ProjectOf(type) >= 0;

    private static int ProjectOf(Type type) =>
        Array.FindIndex(Projects, project => project.Assembly == type.Assembly.GetName().Name);

    private static (int Project, int Folder) Place(Type type)
    {
        var folder = type.Namespace!.Split('.').ElementAtOrDefault(2) ?? ".";
        if (type.ToString().Split('+')[0] == typeof(Shell).FullName)
            return (ProjectOf(type), int.MaxValue);
        if (folder == "." && (type.IsEnum || type.IsAssignableTo(typeof(Exception))))
            return (ProjectOf(type), -1);
        var place = Array.IndexOf(Projects[ProjectOf(type)].Folders.Split(' '), folder);
        Assert.True(place >= 0, $"Give {type.Namespace} its place in {nameof(Projects)}.");
        return (ProjectOf(type), place);
    }

    /// <summary>Each method has a folder under Methods. What they share stands in Methods itself.</summary>
    private static bool AreOfTwoMethods(Type user, Type used) =>
        user.Namespace!.Split('.') is [_, _, "Methods", .. var own]
        && used.Namespace!.Split('.') is [_, _, "Methods", var method, ..]
        && own.FirstOrDefault() != method;

    private static class InSignature
    {
        public static List<TestSet[]>? Tests() => null;
    }

    private static class InBody
    {
        public static string Names() => MethodTable.Names;
    }
}
