using System.Diagnostics;

namespace Regen.Benchmarks;

internal static class Timing
{
    /// <summary>
    /// The median seconds of each piece of work. They take turns, so that a change in the machine's speed falls on all alike
    /// and their ratios hold; and they first run for a second, so that the compiler has reached its last tier.
    /// </summary>
    public static double[] Medians(int rounds, params Action[] work)
    {
        for (var warming = Stopwatch.StartNew(); warming.Elapsed.TotalSeconds < 1;)
        {
            Array.ForEach(work, piece => piece());
        }

        double[][] seconds = [.. work.Select(_ => new double[rounds])];
        for (int round = 0; round < rounds; round++)
        {
            for (int piece = 0; piece < work.Length; piece++)
            {
                long start = Stopwatch.GetTimestamp();
                work[piece]();
                seconds[piece][round] = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
            }
        }

        return [.. seconds.Select(times => times.Order().ElementAt(rounds / 2))];
    }

    /// <summary>The bytes that stay reachable for each of many things.</summary>
    public static double BytesEach<T>(int count, Func<int, T> make)
    {
        var things = new T[count];
        long before = GC.GetTotalMemory(forceFullCollection: true);
        for (int i = 0; i < count; i++)
        {
            things[i] = make(i);
        }

        long after = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(things);
        return (double)(after - before) / count;
    }

    public static long BytesAllocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
