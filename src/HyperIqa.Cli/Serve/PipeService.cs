using System.Text;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Serve;

/// <summary>
/// Serves the Python package over standard input and output, until the input ends. A request is five little-endian
/// 32-bit numbers (an id, the path's length, the data's length, a width and a height), a path in UTF-8, and data. With
/// no path the data is the image: RGB pixels if there is a width, and otherwise a file's contents. Each answer is a
/// line of JSON with the request's id, in any order. The first has the id 0, and comes once the model is open.
/// </summary>
internal static class PipeService
{
    private static readonly Stream Output = Stream.Synchronized(Console.OpenStandardOutput());

    public static ExitCode Run(Func<ServedModel> open)
    {
        ServedModel model;
        try
        {
            model = open();
        }
        catch (BiqaException error)
        {
            Send(id: 0, new JsonObject { ["error"] = error.Message, ["error_kind"] = error.Kind.ToString() });
            throw;
        }
        using (model)
        {
            var warnings = new JsonArray([.. model.Warnings.Select(text => (JsonNode)text)]);
            Send(id: 0, new JsonObject { ["threads"] = model.ImagesAtOnce, ["warnings"] = warnings });
            Serve(model);
        }
        return ExitCode.Done;
    }

    private static void Serve(ServedModel model)
    {
        var roomForLarge = new SemaphoreSlim(model.ImagesAtOnce + 1);
        using var stop = new CancellationTokenSource();
        using var input = new BinaryReader(new BufferedStream(Console.OpenStandardInput()));
        try
        {
            while (true)
            {
                var header = new Header(
                    input.ReadInt32(), input.ReadInt32(), input.ReadInt32(), input.ReadInt32(), input.ReadInt32());

                // Large images wait in the pipe, which bounds memory. Others do not, so that its end is seen at once.
                if (header.IsLarge)
                    roomForLarge.Wait();
                var path = new byte[header.PathLength];

                // The model copies pixels unless they fill their array.
                var data = header.HasPixels
                    ? GC.AllocateUninitializedArray<byte>(header.DataLength)
                    : ServedModel.Buffers.Rent(header.DataLength);
                input.ReadExactly(path);
                input.ReadExactly(data.AsSpan(0, header.DataLength));
                _ = AnswerAsync(header, path, data);
            }
        }
        catch (EndOfStreamException)
        {
            // The parent has gone, so nobody waits for the rest.
            stop.Cancel();
        }

        async Task AnswerAsync(Header header, byte[] path, byte[] data)
        {
            try
            {
                var image = path.Length > 0 ? ImageSource.FromFile(Encoding.UTF8.GetString(path))
                    : header.HasPixels ? ImageSource.FromPixels(data, header.Width, header.Height)
                    : ImageSource.FromBytes(data.AsMemory(0, header.DataLength));
                Send(header.Id, await model.RowAsync(image, stop.Token));
            }
            catch (Exception error)
            {
                Send(header.Id, model.ErrorRow(OpenedImage.Unnamed, error));
            }
            if (!header.HasPixels)
                ServedModel.Buffers.Return(data);
            if (header.IsLarge)
                roomForLarge.Release();
            model.CollectGarbage();
        }
    }

    private static void Send(int id, JsonObject answer)
    {
        answer["id"] = id;
        Output.Write(Encoding.UTF8.GetBytes(Table.Json(answer) + "\n"));
    }

    private sealed record Header(int Id, int PathLength, int DataLength, int Width, int Height)
    {
        public bool HasPixels => Width > 0;

        public bool IsLarge => DataLength > 1 << 20;
    }
}
