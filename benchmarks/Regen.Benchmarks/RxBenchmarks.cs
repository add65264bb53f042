using System.Reactive.Linq;
using System.Reactive.Subjects;
using Regen.Measuring;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Benchmarks;

internal static class RxBenchmarks
{
    [Run("rx", "The one-call operator against Scan with a running sum, on the same kind of subject")]
    public static void Run()
    {
        double[] waits = Model.MM1(0.8).Values(2_000_000, seed: 1);
        (string Name, Func<IObservable<double>, IDisposable> Subscribe)[] cases =
        [
            ("`Scan` with a running sum", source => source.Scan(0.0, (sum, value) => sum + value).Subscribe(_ => { })),
            ("Refresh every 1,000,000 observations", source => source.ConfidenceIntervals(Refresh.EveryObservations(1_000_000))
                .Subscribe(_ => { })),
            ("Refresh every 100,000 observations", source => source.ConfidenceIntervals(Refresh.EveryObservations(100_000))
                .Subscribe(_ => { })),
            ("Refresh every 100 ms", source => source.ConfidenceIntervals(Refresh.Every(TimeSpan.FromMilliseconds(100)))
                .Subscribe(_ => { })),
        ];
        Subject<double>[] subjects = [.. cases.Select(_ => new Subject<double>())];
        List<IDisposable> subscriptions = [.. cases.Zip(subjects, (each, subject) => each.Subscribe(subject))];
        Action[] work = [.. subjects.Select(subject => (Action)(() => Push(subject, waits)))];

        double[] seconds = Timing.Medians(21, work);

        Table.Header("Operator", "ns an observation", "Against `Scan`", "Bytes the producer allocates an observation");
        foreach ((int i, var each) in cases.Index())
        {
            Table.Row(
                each.Name,
                $"{seconds[i] * 1e9 / waits.Length:0.0}",
                $"{seconds[i] / seconds[0]:0.00}x",
                $"{(double)Timing.BytesAllocated(work[i]) / waits.Length:0.000}");
        }

        subscriptions.ForEach(subscription => subscription.Dispose());
    }

    private static void Push(Subject<double> subject, double[] values)
    {
        foreach (double value in values)
        {
            subject.OnNext(value);
        }
    }
}
