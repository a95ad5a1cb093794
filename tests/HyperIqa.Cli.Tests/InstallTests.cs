using System.Diagnostics;
using System.Runtime.Versioning;
using System.Xml.Linq;

namespace HyperIqa.Cli.Tests;

public sealed class InstallTests : IDisposable
{
    // An SDK that builds nothing, and installs a biqa that prints where it was told to find .NET.
    private const string Dotnet = """
        #!/bin/sh
        case "$1 $2" in
          --list-sdks*) echo "10.0.100 [$HOME/.dotnet/sdk]" ;;
          "tool list") exit 1 ;;
          "tool install")
            printf '#!/bin/sh\necho "$DOTNET_ROOT"\n' >"$HOME/.dotnet/tools/biqa"
            chmod +x "$HOME/.dotnet/tools/biqa" ;;
        esac
        """;

    private readonly TempFolder folder = new();

    private string Home => folder["it's my home"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_version_is_the_builds_and_not_that_of_an_earlier_release()
    {
        var version = XDocument.Load(Path.Combine(Repository.Root, "Directory.Build.props"))
            .Descendants("Version").Single().Value;

        Assert.StartsWith(version, Biqa.Run("--version").Output);
        Assert.True(Version.Parse(version) >= new Version(0, 3, 0), version);
    }

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public void With_the_SDK_in_the_home_folder_the_installers_one_line_starts_biqa_in_a_new_shell()
    {
        Directory.CreateDirectory(Path.Combine(Home, ".dotnet/shared/Microsoft.NETCore.App/10.0.0"));
        WriteProgram(Path.Combine(Home, ".dotnet/dotnet"), Dotnet);
        // This one hides any SDK that the machine has.
        WriteProgram(folder["bin/dotnet"], "#!/bin/sh\nexit 127\n");

        var installed = NewShell(Path.Combine(Repository.Root, "scripts", "install.sh"));
        var started = NewShell("-c", $"{installed.Errors.TrimEnd().Split('\n')[^1]}\nbiqa");

        Assert.True(installed.ExitCode == 0, installed.Errors);
        Assert.Contains("~/.zshrc", installed.Errors);
        Assert.Equal(new Outcome(0, $"{Home}/.dotnet\n", ""), started);
    }

    [UnsupportedOSPlatform("windows")]
    private static void WriteProgram(string path, string text)
    {
        File.WriteAllText(path, text);
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    private Outcome NewShell(params string[] arguments) => Biqa.Run(new ProcessStartInfo(
        "env", ["-i", $"HOME={Home}", "SHELL=/bin/zsh", $"PATH={folder["bin"]}:/usr/bin:/bin", "bash", .. arguments])
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    });
}
