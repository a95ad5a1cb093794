using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;

namespace HyperIqa.Scoring.Tests;

/// <summary>The example, as a process that listens on the loopback address.</summary>
public sealed class UploadServiceTests
{
    private const string Listening = "Now listening on: ";

    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(3);

    [Fact]
    public async Task It_scores_an_upload_and_answers_a_bad_one_with_its_cause()
    {
        using var folder = new TempFolder();
        var model = SavedModel.Unpack(folder, "hyperiqa");
        var photo = await File.ReadAllBytesAsync(Repository.Sample("chelsea.png"));
        using var service = Start(model);
        try
        {
            using var handler = new SocketsHttpHandler { UseProxy = false };
            using var client = new HttpClient(handler) { BaseAddress = await AddressOf(service) };
            async Task<(HttpStatusCode Status, JsonNode Body)> Post(byte[] bytes)
            {
                using var content = new ByteArrayContent(bytes);
                using var response = await client.PostAsync("/score", content);
                return (response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync())!);
            }

            var (good, cut, text) = (await Post(photo), await Post(photo[..5000]), await Post("no image"u8.ToArray()));

            Assert.Equal(HttpStatusCode.OK, good.Status);
            Assert.Equal(91.4918, (double)good.Body["score"]!, 0.01);
            Assert.Equal((451, "Small"), ((int)good.Body["width"]!, (string)good.Body["faults"]![0]!));
            Assert.Equal(HttpStatusCode.UnprocessableEntity, cut.Status);
            Assert.Equal(HttpStatusCode.UnsupportedMediaType, text.Status);
            Assert.StartsWith("the upload: ", (string)text.Body["detail"]!);
        }
        finally
        {
            service.Kill();
            await service.WaitForExitAsync();
        }
    }

    [Fact]
    public async Task An_upload_over_the_servers_limit_is_answered_and_logs_no_exception()
    {
        using var folder = new TempFolder();
        using var service = Start(SavedModel.Unpack(folder, "hyperiqa"));
        try
        {
            using var handler = new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = Deadline };
            using var client = new HttpClient(handler) { BaseAddress = await AddressOf(service, keepLog: true) };
            client.DefaultRequestHeaders.ExpectContinue = true;
            using var content = new ByteArrayContent(new byte[31_000_000]);

            using var response = await client.PostAsync("/score", content);

            Assert.Equal(HttpStatusCode.RequestEntityTooLarge, response.StatusCode);
            Assert.Contains("the upload: ", await response.Content.ReadAsStringAsync());
            using var timeout = new CancellationTokenSource(Deadline);
            for (var line = ""; !line.Contains("Request finished");)
            {
                line = await service.StandardOutput.ReadLineAsync(timeout.Token) ?? throw new EndOfStreamException();
                Assert.DoesNotContain("Exception", line);
            }
        }
        finally
        {
            service.Kill();
            await service.WaitForExitAsync();
        }
    }

    private static Process Start(string model)
    {
        var build = Path.GetRelativePath(
            Path.Combine(Repository.Root, "tests", "HyperIqa.Scoring.Tests"), AppContext.BaseDirectory);
        var program = Path.Combine(Repository.Root, "examples", "UploadService", build, "UploadService.dll");
        string[] arguments = [program, "--urls", "http://127.0.0.1:0", $"--model={model}"];
        return Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
    }

    private static async Task<Uri> AddressOf(Process service, bool keepLog = false)
    {
        using var timeout = new CancellationTokenSource(Deadline);
        while (await service.StandardOutput.ReadLineAsync(timeout.Token) is { } line)
        {
            if (line.Split(Listening) is [_, var address])
            {
                // Its log must not fill the pipe.
                if (!keepLog)
                    _ = service.StandardOutput.ReadToEndAsync(CancellationToken.None);
                return new Uri(address);
            }
        }
        throw new InvalidOperationException("The service stopped before it listened.");
    }
}
