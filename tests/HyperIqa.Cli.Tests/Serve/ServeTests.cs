using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace HyperIqa.Cli.Tests.Serve;

public sealed class ServeTests
{
    private static readonly string PhotoPath = Repository.Fixture("awkward-images/clean.png");
    private static readonly byte[] Photo = File.ReadAllBytes(PhotoPath);

    [Fact]
    public async Task A_body_and_a_forms_file_get_the_row_of_predict()
    {
        string[] gate = ["--fail-on", "small"];
        using var service = new RunningService(gate);
        string[] columns = ["--explain", "--strengths", "--format=jsonl"];
        var expected = Biqa.Run(["predict", PhotoPath, "--model", RunningService.Model, .. columns, .. gate]).Json(1);

        (string Name, (int Status, JsonNode Row) Answer)[] answers =
        [
            ("upload", await service.Post(Photo)),
            ("upload", await service.Post(new ByteArrayContent(Photo), chunked: true)),
            ("../été.png", await service.Post(Form("../été.png"))),
        ];

        Assert.False((bool)expected["passed"]!);
        Assert.NotEmpty(expected["strengths"]!.AsObject());
        foreach (var (name, (status, row)) in answers)
        {
            expected["path"] = name;
            Assert.Equal((200, expected.ToJsonString()), (status, row.ToJsonString()));
        }
        var health = JsonNode.Parse(await service.Client.GetStringAsync("/health"))!;
        Assert.Contains(RunningService.Model, (string)health["model"]!);
    }

    [Fact]
    public async Task A_bad_upload_gets_its_status_and_an_error_row_and_gives_its_room_back()
    {
        using var service = new RunningService("--max-megabytes", "1", "--queue", "1");
        async Task Refused(int status, string kind, string cause, Task<(int Status, JsonNode Row)> posting)
        {
            var answer = await posting;
            Assert.Equal((status, kind), (answer.Status, (string)answer.Row["error_kind"]!));
            Assert.Contains(cause, (string)answer.Row["error"]!);
        }
        var huge = await File.ReadAllBytesAsync(Repository.Fixture("awkward-images/huge.png"));

        await Refused(400, "DamagedImage", "cut short", service.Post(Photo[..5000]));
        await Refused(400, "DamagedImage", "empty", service.Post([]));
        await Refused(400, "InvalidInput", "2 files", service.Post(Form("a.png", "b.png")));
        await Refused(400, "InvalidInput", "0 files", service.Post(Form()));
        await Refused(415, "UnsupportedImage", "not a", service.Post(Encoding.UTF8.GetBytes(PhotoPath)));
        await Refused(413, "ImageTooLarge", "limit of 64", service.Post(huge));
        await Refused(413, "ImageTooLarge", "--max-megabytes", service.Post(new byte[5_000_000]));
        await Refused(413, "ImageTooLarge", "1 MB", service.Post(new ByteArrayContent(new byte[1_000_001]), true));
        await Refused(415, "UnsupportedImage", "not a", service.Post(new byte[1_000_000]));

        Assert.Equal(HttpStatusCode.NotFound, (await service.Client.GetAsync("/score")).StatusCode);
        Assert.Equal(200, (await service.Post(Photo)).Status);
    }

    [Fact]
    public async Task A_form_with_any_byte_changed_or_cut_is_answered_as_the_clients_fault()
    {
        using var service = new RunningService();
        var random = new Random(0);
        var form = "--b\r\nContent-Disposition: form-data; name=\"f\"; filename=\"a.png\"\r\n\r\ntext\r\n--b--\r\n"u8
            .ToArray();
        for (var round = 0; round < 200; round++)
        {
            var body = form[..(round % 4 == 0 ? random.Next(1, form.Length) : form.Length)];
            body[random.Next(body.Length)] = (byte)random.Next(256);
            var content = new ByteArrayContent(body);
            content.Headers.Add("Content-Type", round == 0 ? "multipart/form-data" : "multipart/form-data; boundary=b");

            var (status, row) = await service.Post(content);

            Assert.True(status is 400 or 415, $"{Encoding.Latin1.GetString(body)}\n{row}");
        }
    }

    [Fact]
    public async Task A_sender_who_stalls_fills_the_queue_only_until_the_limit_drops_it()
    {
        using var service = new RunningService("--queue", "1");
        Assert.Equal(200, (await service.Post(Photo)).Status);
        using var stalled = service.BeginUpload(Photo.Length);

        using var full = await service.Client.PostAsync("/score", new ByteArrayContent(Photo));

        Assert.Equal(HttpStatusCode.ServiceUnavailable, full.StatusCode);
        Assert.NotNull(full.Headers.RetryAfter);
        Assert.Contains("error_kind", await full.Content.ReadAsStringAsync());
        Assert.StartsWith("HTTP/1.1 408", await stalled.ReadToEndAsync());
        Assert.Equal(200, (await service.Post(Photo)).Status);
    }

    [UnixFact]
    public async Task SIGTERM_lets_a_request_finish()
    {
        using var service = new RunningService();
        using var upload = service.BeginUpload(Photo.Length);
        upload.BaseStream.Write(Photo.AsSpan(..^1));

        await Process.Start("kill", ["-TERM", service.Process.Id.ToString(CultureInfo.InvariantCulture)])
            .WaitForExitAsync();
        Assert.StartsWith("Stopping", await service.Process.StandardError.ReadLineAsync());
        upload.BaseStream.Write(Photo.AsSpan(^1..));

        Assert.Matches("(?s)^HTTP/1.1 200 .*\"score\":", await upload.ReadToEndAsync());
        await service.Process.WaitForExitAsync();
        Assert.Equal(0, service.Process.ExitCode);
    }

    [Theory]
    [InlineData("--urls", "http://localhos:8080", "IP address")]
    [InlineData("--urls", "https://127.0.0.1:8080", "IP address")]
    [InlineData("--urls", "", "IP address")]
    [InlineData("--fail-under", "10%", "one by one")]
    public void What_it_could_only_guess_at_stops_it_before_it_listens(string option, string value, string advice)
    {
        var outcome = Biqa.Run("serve", option, value);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(advice, outcome.Errors);
    }

    [Fact]
    public void A_port_that_is_taken_is_named()
    {
        using var first = new RunningService();

        var second = Biqa.Run("serve", "--model", RunningService.Model, "--urls", $"{first.Client.BaseAddress}");

        Assert.Equal(2, second.ExitCode);
        Assert.StartsWith($"error: cannot listen on {first.Client.BaseAddress}", second.Errors);
    }

    [Fact]
    public void Other_commands_need_no_ASP_NET_Core_runtime()
    {
        var runtimes = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "biqa.runtimeconfig.json"));

        Assert.Contains("Microsoft.NETCore.App", runtimes);
        Assert.DoesNotContain("AspNetCore", runtimes);
    }

    private static MultipartFormDataContent Form(params string[] fileNames)
    {
        var form = new MultipartFormDataContent { { new StringContent("a caption"), "caption" } };
        foreach (var name in fileNames)
            form.Add(new ByteArrayContent(Photo), "image", name);
        return form;
    }
}
