using Microsoft.ML.OnnxRuntime;

namespace HyperIqa.Scoring.Onnx;

/// <summary>ONNX Runtime's one environment, which the whole process shares.</summary>
internal static class OnnxEnvironment
{
    private static readonly Lock Starting = new();

    /// <summary>The program's own, untouched, if it has made one. Otherwise a new one with its telemetry off.</summary>
    public static OrtEnv Get()
    {
        try
        {
            lock (Starting)
                return OrtEnv.IsCreated ? OrtEnv.Instance() : Create();
        }
        catch (TypeInitializationException error)
        {
            var cause = error.GetBaseException().Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)[0].Trim();
            throw new BiqaException(
                $"ONNX Runtime does not load from {AppContext.BaseDirectory}: {cause.TrimEnd('.')}. "
                + "It needs x64 or Arm64, and Linux with glibc (not Alpine), Apple silicon, or Windows with "
                + "Microsoft's Visual C++ runtime 14.44 or later. If you have that, install biqa again.",
                error)
            {
                Kind = ErrorKind.DeviceUnavailable,
            };
        }
    }

    private static OrtEnv Create()
    {
        // As it starts, it would write warnings about the machine's devices to standard error.
        var options = new EnvironmentCreationOptions
        {
            logId = "biqa",
            logLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };
        try
        {
            var environment = OrtEnv.CreateInstanceWithOptions(ref options);
            environment.DisableTelemetryEvents();

            // The program's own sessions take their level from here, so it goes back to the default.
            environment.EnvLogLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_WARNING;
            return environment;
        }
        catch (OnnxRuntimeException) when (OrtEnv.IsCreated)
        {
            // Another of the program's threads made it first.
            return OrtEnv.Instance();
        }
    }
}
