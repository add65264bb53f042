using System.Runtime.CompilerServices;

namespace Regen;

internal static class Kernel
{
    /// <summary>
    /// For the loops that see every value or draw. They are optimised at their first call, since a short run would otherwise
    /// be over before that happened; and kept apart from their callers, so that their state stays in registers.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
