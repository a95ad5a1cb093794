using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;

namespace HyperIqa.Cli.Tests;

/// <summary>What every command shares, tried on <c>biqa dataset</c>, which starts quickly.</summary>
public sealed class ShellTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string table;

    public ShellTests() => table = folder.Write("写真.csv", "path,mos\na.jpg,1\nb.jpg,2\n");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_log_gets_each_message_with_its_cause_and_the_time_and_leaves_the_output_alone()
    {
        var plain = Biqa.Run("dataset", table);
        var logged = Biqa.Run("dataset", table, "--log-file", folder["log.json"]);
        var failed = Biqa.Run("--log-file", folder["log.json"], "dataset", folder["gone.csv"]);

        Assert.Equal(plain, logged);
        Assert.DoesNotContain("   at ", failed.Errors);
        var events = File.ReadLines(folder["log.json"]).Select(line => JsonNode.Parse(line)!).ToList();
        var ends = events.Where(each => each["ExitCode"] is not null).ToList();
        Assert.Equal([0, 2], ends.Select(each => (int)each["ExitCode"]!));
        Assert.All(ends, each => Assert.True((double)each["Seconds"]! > 0));
        Assert.Equal(table, (string)events[0]["Arguments"]![1]!);
        Assert.Contains(events, each => (string?)each["@l"] == "Warning" && plain.Errors.Contains((string)each["@m"]!));
        var error = Assert.Single(events, each => (string?)each["@l"] == "Error");
        Assert.Equal(failed.Errors.TrimEnd(), (string)error["@m"]!);
        Assert.Contains("BiqaException", (string)error["@x"]!);
    }

    [Fact]
    public void Quiet_drops_warnings_and_detailed_adds_times()
    {
        Assert.Equal("", Biqa.Run("dataset", table, "--verbosity", "quiet").Errors);
        var detailed = Biqa.Run("dataset", table, "--verbosity", "detailed").Errors;
        Assert.Single(detailed.Split('\n'), line => line.StartsWith("warning:", StringComparison.Ordinal));
        Assert.Matches(@"Ended with exit code 0 after \d+\.\d{3} s", detailed);
    }

    [Fact]
    public void A_file_that_is_no_log_is_not_added_to()
    {
        var before = File.ReadAllText(table);
        var error = Assert.Throws<BiqaException>(() => SerilogWriter.Open(Verbosity.Normal, table));
        Assert.Contains("which is not a log", error.Message);
        Assert.Equal(before, File.ReadAllText(table));
    }

    [Fact]
    public void Output_is_UTF8_in_a_Latin1_locale()
    {
        var command = Biqa.Command("dataset", table, "--format", "json");
        command.Environment["LC_ALL"] = "en_US.ISO-8859-1";
        Assert.EndsWith("写真.csv", (string)JsonNode.Parse(Biqa.Run(command).Output)!["labels"]!);
    }
}
