// The install check builds this in a new console project that refers to the Regen.Streaming package alone.
using System.Reactive.Linq;
using Regen.Models;
using Regen.Streaming;

Model.MM1(load: 0.8).Values(50_000, seed: 1)
    .ToObservable()
    .ConfidenceIntervals(Refresh.AtEnd)
    .Subscribe(result => Console.WriteLine(result));
