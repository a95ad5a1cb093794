using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using HyperIqa.Core.Runtime;

namespace HyperIqa.PlatformChecks.PretendGpu;

/// <summary>
/// Writes a C function for each one that TorchSharp imports. It shows its tensors to <c>devices.c</c>, which keeps
/// track of where each pretends to be, and then calls the real bindings on the CPU.
/// </summary>
internal static partial class Wrappers
{
    /// <param name="program">A published biqa for Linux.</param>
    public static void Write(string program, string folder)
    {
        var bindings = File.ReadAllBytes(Path.Combine(program, "libLibTorchSharp.so"));
        ElfVersions.TryMakeOptional(bindings, "GLIBCXX_3.4.32");
        File.WriteAllBytes(Path.Combine(folder, "real-bindings.so"), bindings);

        var imports = Assembly.LoadFrom(Path.Combine(program, "TorchSharp.dll"))
            .GetType("TorchSharp.PInvoke.NativeMethods", throwOnError: true)!
            .GetMethods(BindingFlags.Static | BindingFlags.NonPublic | BindingFlags.Public)
            .Where(method => method.Attributes.HasFlag(MethodAttributes.PinvokeImpl))
            .Where(method => !WrittenByHand().IsMatch(method.Name))
            .DistinctBy(method => method.Name);
        File.WriteAllLines(Path.Combine(folder, "wrappers.h"), imports.Select(Wrap));
    }

    private static string Wrap(MethodInfo method)
    {
        var parameters = method.GetParameters();
        var declared = string.Join(", ", parameters.Select(each => $"{TypeInC(each.ParameterType)} {NameInC(each)}"));
        var result = TypeInC(method.ReturnType);
        var makesTensors = MakesTensors().IsMatch(method.Name);

        var text = new StringBuilder();
        void Line(string line) => text.AppendLine(line);
        Line($"{result} {method.Name}({declared}) {{");
        Line($"  static {result} (*real)({declared});");
        Line($"  if (!real) real = find(\"{method.Name}\");");
        Line($"  struct call call = {{ \"{method.Name}\" }};");
        foreach (var statement in parameters.Select(each => Before(each, parameters, makesTensors)).OfType<string>())
            Line($"  {statement}");
        Line("  if (!allowed(&call)) return 0;");
        Line($"  {result} result = real({string.Join(", ", parameters.Select(NameInC))});");
        if (makesTensors)
        {
            if (method.ReturnType == typeof(nint))
                Line("  made(&call, result);");
            foreach (var output in parameters.Where(each => each.ParameterType == typeof(nint).MakeByRefType()))
                Line($"  made(&call, *(word *){NameInC(output)});");
            Line("  made_list(&call);");
        }
        Line("  return result;\n}");
        return text.ToString();
    }

    private static string? Before(ParameterInfo parameter, ParameterInfo[] all, bool makesTensors)
    {
        var name = NameInC(parameter);
        var next = all.ElementAtOrDefault(parameter.Position + 1);
        if (parameter.Name is "deviceType" or "device_type" && next is not null)
            return $"place(&call, &{name}, &{NameInC(next)});";
        if (parameter.Name == "copy")
            return $"if (call.placed && call.on_gpu != call.uses_gpu) {name} = 1;";
        if (parameter.ParameterType.Name == "AllocatePinnedArray" && makesTensors)
            return $"{name} = watch({name});";
        if (parameter.ParameterType != typeof(nint))
            return null;
        return next is not null && ListAndLength().IsMatch($"{parameter.Name} {next.Name}")
            ? $"use_list(&call, {name}, {NameInC(next)});"
            : $"use(&call, {name});";
    }

    // On x64, all but floating-point numbers are passed in whole registers and stack slots.
    private static string TypeInC(Type type) =>
        type == typeof(float) ? "float" : type == typeof(double) ? "double" : "word";

    private static string NameInC(ParameterInfo parameter) => $"a_{parameter.Name}";

    [GeneratedRegex(
        "^THSTensor_(dispose|data|cpu|cuda|device_(type|index|str))$|^THSTorchCuda_|^THSTorch_get_and_reset_last_err$")]
    private static partial Regex WrittenByHand();

    [GeneratedRegex(
        "^THS(Tensor|NN|Linalg|Special|FFT|Autograd)_(?!item$|sizes$|strides$|names$|storage|to_string|.*_ctor$)")]
    private static partial Regex MakesTensors();

    [GeneratedRegex(@"^(tensors?|indexTensors|outputs|inputs|grad_outs|grad_tensors) (len|\w*[lL]ength)$")]
    private static partial Regex ListAndLength();
}
