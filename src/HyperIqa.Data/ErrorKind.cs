namespace HyperIqa;

/// <summary>Why biqa refused something, for a program that answers each cause in its own way.</summary>
public enum ErrorKind
{
    /// <summary>A table, a recipe, an option or anything else that no other kind covers.</summary>
    InvalidInput,

    /// <summary>The image's file is missing, or cannot be opened.</summary>
    ImageNotFound,

    /// <summary>The image is cut short or corrupt.</summary>
    DamagedImage,

    /// <summary>The bytes are no image, or an image of a kind that biqa does not read.</summary>
    UnsupportedImage,

    /// <summary>The image is over a limit on size.</summary>
    ImageTooLarge,

    /// <summary>The model is missing, damaged, or of a later format.</summary>
    InvalidModel,

    /// <summary>The device, or a native library that the work needs, is not there.</summary>
    DeviceUnavailable,
}
