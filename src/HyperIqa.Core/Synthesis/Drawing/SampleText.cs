using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using static System.FormattableString;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Words, numbers and code that look right from a distance.</summary>
internal static class SampleText
{
    private static readonly string[] ShortWords =
        "the of and to in a is that for it as with was on be by at this from or an are not we can".Split(' ');

    private static readonly string[] Nouns =
    (
        "account analysis annual average balance budget change client company contact cost customer data delivery "
        + "design details energy export figure file format growth health height help history home income index input "
        + "invoice items journey level library market member method model month network number options order output "
        + "overview payment people period policy pressure price product profile project quality quantity range rate "
        + "region report request research results revenue review sales sample schedule search section service "
        + "settings signal size source speed status summary support system table temperature time total update user "
        + "value version view volume water weight window work year zone"
    ).Split(' ');

    public static string Noun(this Func<double> random) => random.OneOf(Nouns);

    public static string Title(this Func<double> random, int mostWords = 1) =>
        Capitalised(string.Join(' ', Enumerable.Range(0, random.Integer(1, mostWords)).Select(_ => random.Noun())));

    /// <summary>Sentences of at least this many characters.</summary>
    public static string Prose(this Func<double> random, int length)
    {
        var text = random.Noun();
        while (text.Length < length)
        {
            var word = random.OneOf(random.Chance(0.45) ? ShortWords : Nouns);
            text += random() switch { < 0.07 => $". {Capitalised(word)}", < 0.13 => $", {word}", _ => $" {word}" };
        }
        return text;
    }

    public static string Number(this Func<double> random, int format) => format switch
    {
        0 => Invariant($"{random.LogUniform(1, 900):0.00}"),
        1 => Invariant($"{random.LogUniform(1, 90000):#,0}"),
        2 => Invariant($"{random.Below(100)}%"),
        _ => Invariant($"{random.Integer(1990, 2030)}-{random.Integer(1, 12):00}-{random.Integer(1, 28):00}"),
    };

    /// <summary>A line of a program, as tokens that an editor would colour.</summary>
    public static string[] Code(this Func<double> random) => random.Below(7) switch
    {
        0 => ["if ", $"({random.Noun()} > ", random.Number(0), ") {"],
        1 => ["return ", $"{random.Noun()}.", random.Title(), $"({random.Noun()});"],
        2 => ["var ", $"{random.Noun()} = ", $"\"{random.Title(3)}\"", ";"],
        3 => ["", "", "", "", $"// {random.Prose(30)}"],
        4 => ["def ", $"{random.Noun()}_{random.Noun()}", "", $"({random.Noun()}, {random.Noun()}):"],
        5 => ["", $"{random.Noun()}[", random.Number(1), $"] += {random.Noun()}.{random.Noun()}();"],
        _ => ["", random.OneOf("}", "")],
    };

    /// <summary>A line in a terminal, as tokens.</summary>
    public static string[] Shell(this Func<double> random) => random.Below(6) switch
    {
        0 => [$"user:/{random.Noun()}$ ", $"{random.Noun()} --{random.Noun()} {random.Noun()}.txt"],
        1 or 2 => ["", $"-rw-r--r-- 1 user {random.Number(1),7} {random.Number(3)} ", random.Noun()],
        3 => ["[ OK ] ", random.Prose(35)],
        _ => ["", $"{random.Number(3)} INFO {random.Prose(random.Integer(5, 60))}"],
    };

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];
}
