using System.Globalization;

namespace HyperIqa.Core.Recipes;

/// <summary>
/// A method and a value for each of its settings. The method's <c>quick</c> recipe says which keys there are and of
/// what type; any other recipe changes some of the values of its base.
/// </summary>
internal sealed class Recipe
{
    public const string Quick = "quick", Paper = "paper", Kernel = "kernel/quick";

    private const string BaseKey = "base", CheckpointKey = "checkpoint_seconds";
    private const long Format = 1;

    private readonly OrderedDictionary<string, Setting> settings;

    private Recipe(string method)
    {
        MethodName = method;
        settings = new(
            BuiltinRecipes.Find(Quick, method)!.Select(setting => KeyValuePair.Create(setting.Key, setting)));
    }

    public string MethodName { get; }

    /// <summary>Says what <see cref="RecipeMigration"/> has changed. Null if the recipe trains what it did.</summary>
    public string? MigrationWarning { get; private set; }

    /// <summary>The data set to train on when none is named.</summary>
    public string Dataset => Text("dataset");

    public TimeSpan CheckpointInterval => TimeSpan.FromSeconds(Number(CheckpointKey, 0, 86400));

    /// <summary>Reads a recipe, and checks its keys and their types. Its method checks the values.</summary>
    /// <param name="overrides">Each is KEY=VALUE.</param>
    public static Recipe Load(string nameOrFile, IEnumerable<string>? overrides = null)
    {
        var (own, warning) = RecipeMigration.Upgrade(
            BuiltinRecipes.Find(nameOrFile, BuiltinRecipes.DefaultMethod) ?? ReadFile(nameOrFile));
        var recipe = Resolve(own);
        recipe.MigrationWarning = warning;
        foreach (var text in overrides ?? [])
            recipe.Override(text);
        if (recipe.Has(CheckpointKey))
            _ = recipe.CheckpointInterval;
        return recipe;
    }

    public string ToToml() => RecipeText.Write(settings.Values);

    /// <summary>This recipe's first setting that <paramref name="other"/> does not share, or null.</summary>
    public string? FirstDifference(Recipe other) => settings.Values
        .Where(setting => !setting.Value.Equals(other.settings.GetValueOrDefault(setting.Key)?.Value))
        .Select(setting => $"{setting.Key} = {RecipeText.Format(setting.Value)}")
        .FirstOrDefault();

    /// <summary>The model that it adapts, or empty.</summary>
    public string StartFrom => Has("start_from") ? Text("start_from") : "";

    public bool Has(string key) => settings.ContainsKey(key);

    /// <summary>Whether the value is another than in the method's <c>quick</c> recipe.</summary>
    public bool IsChanged(string key) => !settings[key].Value.Equals(new Recipe(MethodName).settings[key].Value);

    public string Text(string key) => (string)settings[key].Value;

    public bool Flag(string key) => (bool)settings[key].Value;

    public int Integer(string key, int min, int max) =>
        (long)settings[key].Value is var value && value >= min && value <= max
            ? (int)value
            : throw Wrong(key, $"Use a whole number from {min} to {max}.");

    public int Multiple(string key, int step, int min, int max) =>
        Integer(key, min, max) is var value && value % step == 0
            ? value
            : throw Wrong(key, $"Use a multiple of {step}.");

    public double Number(string key, double min, double max = double.MaxValue) =>
        (double)settings[key].Value is var value && value >= min && value <= max
            ? value
            : throw Wrong(key, FormattableString.Invariant(
                $"Use a number from {min} {(max < double.MaxValue ? $"to {max}" : "up")}."));

    public T Choice<T>(string key)
        where T : struct, Enum
    {
        var names = Enum.GetNames<T>();
        return names.Contains(Text(key), StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(Text(key), ignoreCase: true)
            : throw Wrong(key, $"Use one of {string.Join(", ", names).ToLowerInvariant()}.");
    }

    /// <summary>An error that says where the value was set.</summary>
    public BiqaException Wrong(string key, string next) => Wrong(settings[key], next);

    private static BiqaException Wrong(Setting setting, string next) =>
        new($"{setting.Origin}: {setting.Key} is {RecipeText.Format(setting.Value)}. {next}");

    private static List<Setting> ReadFile(string path) => File.Exists(path)
        ? RecipeText.ReadFile(path)
        : throw new BiqaException(RecipeMigration.IsRemovedRecipe(path)
            ? $"{path}: this recipe was removed. {RecipeMigration.Replacement}"
            : $"{path}: there is no such recipe. Give a TOML file, or one of {BuiltinRecipes.Names}.");

    private static Recipe Resolve(List<Setting> own)
    {
        if (own.Find(setting => setting.Key == "format") is { Value: > Format } later)
            throw Wrong(later, $"This biqa reads format {Format}. Upgrade biqa.");
        var method = own.Find(setting => setting.Key == "method") is { } named
            ? BuiltinRecipes.Methods.FirstOrDefault(named.Value.Equals)
                ?? throw Wrong(named, $"Use one of {string.Join(", ", BuiltinRecipes.Methods)}.")
            : BuiltinRecipes.DefaultMethod;
        var recipe = own.Find(setting => setting.Key == BaseKey) is { } parent
            ? Resolve(BuiltinRecipes.Find(parent.Value as string ?? "", method)
                ?? throw Wrong(parent, $"Use one of {BuiltinRecipes.Names}."))
            : new Recipe(method);
        foreach (var setting in own.Where(setting => setting.Key != BaseKey))
            recipe.Set(setting);
        return recipe;
    }

    private void Override(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var value])
            throw new BiqaException($"--set {text}: this is not KEY=VALUE. Write, for one, --set crops.epochs=5.");
        Set(new Setting(key, Known(key, "--set").Value switch
        {
            string when value is ['"', .. var inner, '"'] => inner,
            bool when bool.TryParse(value, out var flag) => flag,
            long when long.TryParse(value, CultureInfo.InvariantCulture, out var whole) => whole,
            double when double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) =>
                number,
            _ => value,
        }, "--set"));
    }

    private void Set(Setting setting)
    {
        var current = Known(setting.Key, setting.Origin).Value;
        var value = current is double && setting.Value is long whole ? (double)whole : setting.Value;
        if (value.GetType() != current.GetType())
        {
            var kind = current switch
            {
                bool => "true or false",
                long => "a whole number",
                double => "a number",
                _ => "text in quotes",
            };
            throw Wrong(setting, $"Use {kind}.");
        }
        if (setting.Key is "method" or "format" && !value.Equals(current))
            throw Wrong(setting, $"Here it must be {RecipeText.Format(current)}.");
        settings[setting.Key] = setting with { Value = value };
    }

    private Setting Known(string key, string origin)
    {
        if (settings.TryGetValue(key, out var setting))
            return setting;
        var owners = BuiltinRecipes.Methods.Where(other => new Recipe(other).settings.ContainsKey(key)).ToList();
        if (owners.Count == 0 && RecipeMigration.IsRemovedKey(key))
            throw new BiqaException($"{origin}: \"{key}\" was removed. {RecipeMigration.Replacement}");
        var next = owners.Count > 0
            ? $"Use the recipe {string.Join(" or ", owners.Select(owner => $"{owner}/{Quick}"))}, "
                + "or set method in yours."
            : $"Did you mean {Spelling.Nearest(key, settings.Keys)}?";
        throw new BiqaException($"{origin}: \"{key}\" is not a setting of {MethodName}. {next}");
    }
}
