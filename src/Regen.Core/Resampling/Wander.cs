namespace Regen.Resampling;

/// <summary>What slow wander asks of an interval, on the resampling scale. The default asks nothing.</summary>
/// <param name="Weight">How sure the wander is, from 0 to 1.</param>
/// <param name="Error">The standard error that the slowest waves give.</param>
/// <param name="Arm">The arm that they ask for.</param>
internal readonly record struct Wander(double Weight, double Error, double Arm)
{
    /// <summary>Moves an arm out towards <see cref="Arm"/>, never in.</summary>
    public double WidenArm(double arm) => Towards(arm, Arm);

    public double WidenError(double error) => Towards(error, Error);

    private double Towards(double from, double to) => to > from ? from + (Weight * (to - from)) : from;
}
