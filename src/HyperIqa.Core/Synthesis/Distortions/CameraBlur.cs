using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>Blur before the sensor. It mixes linear light, so bright points spread into discs and trails.</summary>
internal static class CameraBlur
{
    private static readonly Severity DiscRadius = new(1.3, 3.2, 7, 20);
    private static readonly Severity ShakeLength = new(4, 12, 28, 70);

    public static RgbImage Defocus(RgbImage image, double strength, Func<double> random)
    {
        var radius = DiscRadius.At(strength);
        var light = SceneLight(image, random);
        var blurred = random.Chance(0.3) ? Convolution.Gaussian(light, 0.55 * radius) : Convolution.Disc(light, radius);
        return blurred.RoundLinear();
    }

    public static RgbImage Shake(RgbImage image, double strength, Func<double> random) =>
        Convolution.Apply(SceneLight(image, random), ShakeKernel(ShakeLength.At(strength), random)).RoundLinear();

    /// <summary>What a photo shows as white was often brighter still. Sometimes that light is put back.</summary>
    private static FloatImage SceneLight(RgbImage image, Func<double> random)
    {
        const float Knee = 0.9f;
        var light = FloatImage.Linear(image);
        var gain = random.Chance(0.35) ? (float)random.Between(3, 15) : 0;
        foreach (ref var value in light.Values.AsSpan())
        {
            if (value > Knee)
                value += gain * (value - Knee);
        }
        return light;
    }

    /// <summary>A path that bends and wobbles, along which the hand moves at an uneven speed.</summary>
    private static Tap[] ShakeKernel(double length, Func<double> random)
    {
        var heading = random.Between(0, Math.Tau);
        var bend = random.Between(-2.2, 2.2);
        var wobble = random.Between(0, 0.9);
        var phase = random.Between(0, Math.Tau);
        var unevenness = random.Between(0, 0.7);

        var path = new (double X, double Y, double Time)[(int)(3 * length)];
        var step = length / path.Length;
        var (x, y) = (0.0, 0.0);
        for (var index = 0; index < path.Length; index++)
        {
            var along = (double)index / path.Length;
            var (sin, cos) = Math.SinCos(heading + (bend * along) + (wobble * Math.Sin(phase + (9 * along))));
            (x, y) = (x + (step * cos), y + (step * sin));
            path[index] = (x, y, 1 + (unevenness * Math.Cos(phase + (Math.Tau * along))));
        }
        return Rasterise(path);
    }

    /// <summary>Shares each point among four pixels, and centres the path so that the picture does not move.</summary>
    private static Tap[] Rasterise((double X, double Y, double Time)[] path)
    {
        var total = path.Sum(point => point.Time);
        var centreX = path.Sum(point => point.X * point.Time) / total;
        var centreY = path.Sum(point => point.Y * point.Time) / total;
        var taps = new List<Tap>();
        foreach (var point in path)
        {
            var (x, y) = (point.X - centreX, point.Y - centreY);
            for (var corner = 0; corner < 4; corner++)
            {
                var (column, row) = ((int)Math.Floor(x) + (corner % 2), (int)Math.Floor(y) + (corner / 2));
                taps.Add(new Tap(column, row, point.Time * (1 - Math.Abs(x - column)) * (1 - Math.Abs(y - row))));
            }
        }
        return
        [
            .. taps.GroupBy(tap => (tap.X, tap.Y))
                .Select(same => new Tap(same.Key.X, same.Key.Y, same.Sum(tap => tap.Weight))),
        ];
    }
}
