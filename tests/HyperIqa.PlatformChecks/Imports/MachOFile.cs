using System.Buffers.Binary;
using System.Text;

namespace HyperIqa.PlatformChecks.Imports;

/// <summary>Reads the load commands and the symbol table of a 64-bit macOS library.</summary>
internal static class MachOFile
{
    private const int SymbolTable = 0x2;
    private const int LoadLibrary = 0xC;
    private const int OwnName = 0xD;
    private const int LoadWeakLibrary = unchecked((int)0x80000018);
    private const int ReexportLibrary = unchecked((int)0x8000001F);

    public static NativeBinary Read(string path)
    {
        var file = File.ReadAllBytes(path);
        int Word(int at) => BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(at));
        string Text(int at) => Encoding.UTF8.GetString(file, at, file.AsSpan(at).IndexOf((byte)0));

        if (Word(0) != unchecked((int)0xFEEDFACF))
            throw new InvalidDataException($"{path} is not a 64-bit Mach-O file.");
        var commands = new List<int>();
        for (var at = 32; commands.Count < Word(16); at += Word(at + 4))
            commands.Add(at);
        List<string> Names(params int[] types) =>
            [.. commands.Where(at => types.Contains(Word(at))).Select(at => Text(at + Word(at + 8)))];

        var libraries = Names(LoadLibrary, LoadWeakLibrary, ReexportLibrary);
        var imports = libraries.ToDictionary(library => library, _ => new List<string>());
        var exports = new HashSet<string>();
        var table = commands.Single(at => Word(at) == SymbolTable);
        for (var index = 0; index < Word(table + 12); index++)
        {
            // A symbol: where its name is, its type, its section, flags, and its library's number from 1.
            const int isExternal = 0x01, isDefined = 0x0E, isDebugging = 0xE0;
            var symbol = Word(table + 8) + (16 * index);
            var type = file[symbol + 4];
            var library = file[symbol + 7];
            if ((type & (isExternal | isDebugging)) != isExternal)
                continue;
            var name = Text(Word(table + 16) + Word(symbol));
            if ((type & isDefined) != 0)
                exports.Add(name);
            else if (library >= 1 && library <= libraries.Count)
                imports[libraries[library - 1]].Add(name);
        }
        return new NativeBinary(Names(OwnName).Single(), imports, exports);
    }
}
