// The install check builds this in a new console project that refers to the Regen.Sources package alone.
using Regen.Connectors;

using var reader = MeasurementReader.Open(new MemoryStream("queue,wait\nmail,1\nmail,2\nmail,3\n"u8.ToArray()));
Measurement[] rows = [.. reader.ReadAll()];
Console.WriteLine($"{rows.Length} rows, with a sum of {rows.Sum(row => row.Observation.Value)}");
