using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace HyperIqa.PlatformChecks.Imports;

/// <summary>Reads the import and export tables of a 64-bit Windows DLL.</summary>
internal static class PeFile
{
    public static NativeBinary Read(string path)
    {
        using var file = new PEReader(File.OpenRead(path));
        return new NativeBinary(Path.GetFileName(path).ToLowerInvariant(), ReadImports(file), ReadExports(file));
    }

    // A row for each library: where its symbols are listed, two fields, where its name is, and one more field.
    private static Dictionary<string, List<string>> ReadImports(PEReader file)
    {
        var imports = new Dictionary<string, List<string>>();
        var table = file.PEHeaders.PEHeader!.ImportTableDirectory.RelativeVirtualAddress;
        for (var row = table; At(file, row).ReadInt32() is not 0 and var list; row += 20)
        {
            var symbols = new List<string>();
            // A negative entry is a number and not a name. A name comes after a hint of two bytes.
            for (var entries = At(file, list); entries.ReadInt64() is not 0 and var entry;)
            {
                if (entry > 0)
                    symbols.Add(Text(file, (int)entry + 2));
            }
            imports[Text(file, At(file, row + 12).ReadInt32()).ToLowerInvariant()] = symbols;
        }
        return imports;
    }

    private static HashSet<string> ReadExports(PEReader file)
    {
        var table = file.PEHeaders.PEHeader!.ExportTableDirectory.RelativeVirtualAddress;
        if (table == 0)
            return [];
        var count = At(file, table + 24).ReadInt32();
        var names = At(file, table + 32).ReadInt32();
        return [.. Enumerable.Range(0, count).Select(index => Text(file, At(file, names + (4 * index)).ReadInt32()))];
    }

    private static BlobReader At(PEReader file, int address) => file.GetSectionData(address).GetReader();

    private static string Text(PEReader file, int address)
    {
        var reader = At(file, address);
        return reader.ReadUTF8(reader.IndexOf(0));
    }
}
