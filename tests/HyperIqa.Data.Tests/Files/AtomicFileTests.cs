using System.Diagnostics;
using HyperIqa.Data.Files;

namespace HyperIqa.Data.Tests.Files;

public sealed class AtomicFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [UnixFact]
    public async Task A_named_pipe_is_written_to_and_an_empty_file_is_replaced()
    {
        using (var maker = Process.Start("mkfifo", [folder["pipe"]]))
            await maker.WaitForExitAsync();
        await File.WriteAllTextAsync(folder["empty"], "");
        Assert.False(AtomicFile.IsDevice(folder["empty"]));
        Assert.True(AtomicFile.IsDevice(folder["pipe"]));
        var reading = Task.Run(() => File.ReadAllText(folder["pipe"]));

        AtomicFile.WriteText(folder["pipe"], "rows");

        Assert.Equal("rows", await reading);
    }

    [UnixFact]
    public void A_link_to_a_file_that_is_not_there_yet_stays_a_link()
    {
        File.CreateSymbolicLink(folder["link"], "target");

        AtomicFile.WriteText(folder["link"], "rows");

        Assert.Equal("rows", File.ReadAllText(folder["target"]));
        Assert.Equal("target", new FileInfo(folder["link"]).LinkTarget);
    }
}
