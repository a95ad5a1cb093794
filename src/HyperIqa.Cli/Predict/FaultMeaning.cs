namespace HyperIqa.Cli.Predict;

internal static class FaultMeaning
{
    /// <summary>A few words for a reader who has not seen the manual, or null for a name that is no fault.</summary>
    public static string? Of(string fault) => fault switch
    {
        "blurry" => "out of focus, shaken or enlarged",
        "dark" => "too little light",
        "overexposed" => "bright areas are burnt out",
        "low-contrast" => "washed out or hazy",
        "noisy" => "grain or coloured speckles",
        "compressed" => "blocks and smears from heavy compression",
        "oversharpened" => "bright halos along edges",
        "blank" => "all or much of the frame is one flat colour",
        "small" => "the short side is under 320 pixels",
        "corrupted" => "broken up, as by a bad transfer, decoder or sensor",
        "obstructed" => "something near the lens hides much of the scene",
        "colour-cast" => "one strong, unnatural tint",
        _ => null,
    };
}
