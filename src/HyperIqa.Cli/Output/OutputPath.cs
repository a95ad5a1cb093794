using System.Text;
using System.Text.RegularExpressions;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;

namespace HyperIqa.Cli.Output;

/// <summary>A file that an option asks a command to write.</summary>
/// <param name="File">Null if the option is not given.</param>
/// <param name="Endings">Those of the formats that the option writes, with spaces between them.</param>
/// <param name="Mark">A pattern that is near the start of each such file. Null if the writer checks the file.</param>
internal sealed record OutputPath(string Option, string? File, string Endings, string? Mark)
{
    private const int HeadBytes = 8192;

    private static readonly string[] KnownEndings = (
        "csv tsv json jsonl ndjson xml html htm md markdown xlsx xlsm xlsb xls ods numbers parquet pq feather arrow "
        + "avro orc h5 hdf5 hdf nc mat npy npz pkl pickle pt pth safetensors onnx rds rdata sav dta db sqlite sqlite3 "
        + "duckdb sql yaml yml toml tex pdf svg doc docx rtf odt pptx zip tar gz tgz bz2 xz zst 7z lz4").Split(' ');

    public static OutputPath Report(string? path) => new("--report", path, "html htm", "default-src 'none'; img-src");

    /// <summary>The format that a file's ending names, or else the first.</summary>
    public static T FormatOf<T>(string? path)
        where T : struct, Enum
    {
        var name = Path.GetExtension(path)?.TrimStart('.').ToLowerInvariant().Replace("ndjson", "jsonl");
        return Enum.GetValues<T>()
            .FirstOrDefault(format => $"{format}".Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Finds now the slips that would cost a file, or show only at the end of a long run.</summary>
    /// <param name="inputs">The files that the command reads.</param>
    public static void Check(IEnumerable<OutputPath> outputs, IEnumerable<string?> inputs)
    {
        var taken = inputs.Append(Log.File).OfType<string>().Select(ImageFile.RealPath).ToHashSet();
        foreach (var output in outputs.Where(output => output.File is not null))
        {
            var problem = taken.Add(ImageFile.RealPath(output.File!))
                ? output.Problem(output.File!)
                : $"{output.Option} would write over {output.File}, which is an input or another output. "
                    + "Name another file.";
            if (problem is not null)
                throw new BiqaException(problem);
        }
    }

    /// <summary>Deletes an earlier run's verdict, which would pass for this one's if this one stopped.</summary>
    public void Clear()
    {
        if (Mark is not null && Existing() is { } file && HasMark(file))
            file.Delete();
    }

    private string? Problem(string path)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            return $"{path} is a folder, and {Option} takes a file. Name one.";
        if (ImageFile.IsMeantAsImage(path))
            return $"{Option} would write over the image {path}. Put a file's name after {Option}.";
        if (Archive.IsArchive(path))
            return $"{Option} would write over the archive {path}. Put a file's name after {Option}.";
        var ending = Path.GetExtension(path).TrimStart('.').ToLowerInvariant();
        var own = Endings.Split(' ');
        if (KnownEndings.Except(own).Contains(ending))
            return $"{Option} cannot write a .{ending} file. Use {Option} {Path.ChangeExtension(path, own[0])}.";
        if (Mark is not null && Existing() is { } file && !HasMark(file))
            return $"{path} is not a file that {Option} wrote, so it is left as it is. Name another, or delete it.";
        try
        {
            ScratchFile.Beside(path).Dispose();
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return $"{path} cannot be written: {error.Message} Check its folder, or name another file.";
        }
    }

    private FileInfo? Existing() =>
        File is not null && !AtomicFile.IsDevice(File) && FileHashes.Target(File) is { Length: > 0 } file ? file : null;

    private bool HasMark(FileInfo file)
    {
        using var stream = file.OpenRead();
        var head = new byte[HeadBytes];
        return Regex.IsMatch(Encoding.UTF8.GetString(head, 0, stream.Read(head)), Mark!);
    }
}
