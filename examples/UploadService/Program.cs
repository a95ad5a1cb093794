// Scores uploaded photos:
//   dotnet run --project examples/UploadService --urls http://127.0.0.1:5000
//   curl --data-binary @photo.jpg http://127.0.0.1:5000/score
using HyperIqa;

var builder = WebApplication.CreateBuilder(args);
using var model = QualityModel.Open(new QualityModelOptions
{
    Path = builder.Configuration["model"],
    MaxMegapixels = 50,
    MaxStreamBytes = 25_000_000,
    Explain = true,
});

var app = builder.Build();
app.MapPost("/score", async (HttpRequest request, CancellationToken cancel) =>
{
    try
    {
        var result = await model.AssessAsync(ImageSource.FromStream(request.Body, "the upload"), cancel);
        var faults = result.Faults.Select(fault => fault.ToString());
        return Results.Ok(new { result.Score, result.Width, result.Height, Faults = faults });
    }
    catch (BiqaException error)
    {
        return Results.Problem(error.Message, statusCode: error.Kind switch
        {
            // The server has a limit of its own, and throws as a longer body is read.
            _ when error.InnerException is BadHttpRequestException refusal => refusal.StatusCode,
            ErrorKind.ImageNotFound => StatusCodes.Status400BadRequest,
            ErrorKind.ImageTooLarge => StatusCodes.Status413PayloadTooLarge,
            ErrorKind.UnsupportedImage => StatusCodes.Status415UnsupportedMediaType,
            ErrorKind.DamagedImage => StatusCodes.Status422UnprocessableEntity,
            _ => StatusCodes.Status500InternalServerError,
        });
    }
});
await app.RunAsync();
