using System.Diagnostics;

namespace HyperIqa.Cli.Tests.Predicting;

public sealed class QualityGateScriptTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_script_judges_only_the_images_changed_since_a_commit()
    {
        if (OperatingSystem.IsWindows())
            return;
        folder.Write("old.jpg", "broken long ago");
        Assert.Equal(0, Shell("git init -q && git add . && git commit -qm old && git tag base").ExitCode);
        Assert.Equal(0, Shell("\"$GATE\" --since base 100").ExitCode);
        Assert.Equal(2, Shell("\"$GATE\" --since no-such-branch 100").ExitCode);
        Assert.Equal(3, Shell("\"$GATE\" 100 .").ExitCode);

        folder.Write("new photo.PNG", "broken just now");
        folder.Write("new notes.txt", "notes");
        var gate = Shell("git add new* && git commit -qm new && \"$GATE\" --since base 42");
        Assert.Equal(3, gate.ExitCode);
        Assert.Contains("0 under 42", gate.Errors);
        Assert.StartsWith("new photo.PNG,", Assert.Single(File.ReadLines(folder[".biqa-results/scores.csv"]).Skip(1)));
    }

    private Outcome Shell(string line)
    {
        const string Prelude = """
            biqa() { dotnet "$DLL" "$@"; }; export -f biqa
            git() { command git -c user.name=a -c user.email=a@example.com -c commit.gpgsign=false "$@"; }

            """;
        return Biqa.Run(new ProcessStartInfo("bash", ["-c", Prelude + line])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["DLL"] = Path.Combine(AppContext.BaseDirectory, "biqa.dll"),
                ["GATE"] = Path.Combine(Repository.Root, "scripts", "quality-gate.sh"),
                ["BIQA_MODEL"] = TinyModel.Path,
            },
        });
    }
}
