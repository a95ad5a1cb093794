using System.Text;

namespace HyperIqa.Data.Tables;

/// <summary>
/// Joins letters to their accents, which macOS keeps apart in file names. <see cref="string.Normalize()"/> would do
/// it, but changes nothing in a program that runs without ICU.
/// </summary>
internal static class Accents
{
    // From the Unicode Character Database, for European scripts, Vietnamese and kana: letter, joined letter, and so on.
    private static readonly (char Mark, string Pairs)[] Table =
    [
        ('\u0300', "AÀEÈIÌOÒUÙaàeèiìoòuùЕЀИЍеѐиѝÂẦâầĂẰăằÊỀêềÔỒôồƠỜơờƯỪưừYỲyỳ"),
        ('\u0301', "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzź"
            + "ΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύωώГЃКЌгѓкќÂẤâấĂẮăắÊẾêếÔỐôốƠỚơớƯỨưứ"),
        ('\u0302', "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷẠẬạậẸỆẹệỌỘọộ"),
        ('\u0303', "AÃNÑOÕaãnñoõIĨiĩUŨuũÂẪâẫĂẴăẵEẼeẽÊỄêễÔỖôỗƠỠơỡƯỮưữYỸyỹ"),
        ('\u0304', "AĀaāEĒeēIĪiīOŌoōUŪuū"),
        ('\u0306', "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуўẠẶạặ"),
        ('\u0307', "CĊcċEĖeėGĠgġIİZŻzż"),
        ('\u0308', "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋЕЁІЇеёії"),
        ('\u0309', "AẢaảÂẨâẩĂẲăẳEẺeẻÊỂêểIỈiỉOỎoỏÔỔôổƠỞơởUỦuủƯỬưửYỶyỷ"),
        ('\u030A', "AÅaåUŮuů"),
        ('\u030B', "OŐoőUŰuű"),
        ('\u030C', "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž"),
        ('\u031B', "OƠoơUƯuư"),
        ('\u0323', "AẠaạEẸeẹIỊiịOỌoọƠỢơợUỤuụƯỰưựYỴyỵ"),
        ('\u0326', "SȘsșTȚtț"),
        ('\u0327', "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ"),
        ('\u0328', "AĄaąEĘeęIĮiįUŲuų"),
        ('\u3099', "かがきぎくぐけげこごさざしじすずせぜそぞただちぢつづてでとどはばひびふぶへべほぼうゔゝゞカガキギ"
            + "クグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブヘベホボウヴワヷヰヸヱヹヲヺヽヾ"),
        ('\u309A', "はぱひぴふぷへぺほぽハパヒピフプヘペホポ"),
    ];

    private static readonly Dictionary<(char Letter, char Mark), char> Joined = Table
        .SelectMany(row => row.Pairs.Chunk(2), (row, pair) => (Key: (pair[0], row.Mark), Value: pair[1]))
        .ToDictionary(each => each.Key, each => each.Value);

    public static string Join(string text)
    {
        if (Ascii.IsValid(text))
            return text;
        var result = new StringBuilder(text.Length);
        foreach (var next in text)
        {
            if (result.Length > 0 && Join(result[^1], next) is { } joined)
                result[^1] = joined;
            else
                result.Append(next);
        }
        return result.ToString();
    }

    private static char? Join(char letter, char mark) => (letter, mark) switch
    {
        // A Hangul syllable is computed from its parts (The Unicode Standard, §3.12).
        ( >= '\u1100' and <= '\u1112', >= '\u1161' and <= '\u1175') =>
            (char)(0xAC00 + ((letter - 0x1100) * 21 + mark - 0x1161) * 28),
        ( >= '\uAC00' and <= '\uD7A3', >= '\u11A8' and <= '\u11C2') when (letter - 0xAC00) % 28 == 0 =>
            (char)(letter + mark - 0x11A7),
        _ => Joined.TryGetValue((letter, mark), out var joined) ? joined : null,
    };
}
