using System.Runtime.CompilerServices;
using Regen.Connectors;
using Regen.Connectors.Prometheus;

// Releases 1.0 and 1.1 had these types in this assembly. A program compiled against them finds the types in Regen.Sources.
[assembly: TypeForwardedTo(typeof(CheckpointFile))]
[assembly: TypeForwardedTo(typeof(DateOrder))]
[assembly: TypeForwardedTo(typeof(DecimalMark))]
[assembly: TypeForwardedTo(typeof(Delimiter))]
[assembly: TypeForwardedTo(typeof(Header))]
[assembly: TypeForwardedTo(typeof(InputException))]
[assembly: TypeForwardedTo(typeof(Measurement))]
[assembly: TypeForwardedTo(typeof(MeasurementReader))]
[assembly: TypeForwardedTo(typeof(PrometheusOptions))]
[assembly: TypeForwardedTo(typeof(PrometheusSource))]
[assembly: TypeForwardedTo(typeof(ReadOptions))]
[assembly: TypeForwardedTo(typeof(RowOrder))]
[assembly: TypeForwardedTo(typeof(TimeUnit))]
