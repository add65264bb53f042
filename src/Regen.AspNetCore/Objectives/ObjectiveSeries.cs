using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using Regen.Streaming;

namespace Regen.AspNetCore.Objectives;

/// <summary>Finds each endpoint's objectives, and gives the pipeline a series for them the first time that they are met.</summary>
internal sealed class ObjectiveSeries(IntervalPipeline pipeline)
{
    // Routing builds its own instances of the endpoints, and may replace them, so series are known by name and not by endpoint.
    private readonly ConditionalWeakTable<Endpoint, EndpointObjectives?> _ofEndpoint = [];
    private readonly Dictionary<string, InstrumentSource> _described = [];

    /// <summary>Sets up the series of the endpoints that the app starts with, and says whether any has objectives.</summary>
    /// <exception cref="InvalidOperationException">An objective is not valid.</exception>
    public bool Start(IEnumerable<Endpoint> endpoints) => endpoints.Select(Describe).OfType<EndpointObjectives>().ToList().Count > 0;

    /// <summary>Null for an endpoint with no objectives.</summary>
    public EndpointObjectives? Of(Endpoint endpoint)
    {
        if (!_ofEndpoint.TryGetValue(endpoint, out EndpointObjectives? objectives))
        {
            try
            {
                objectives = Describe(endpoint);
            }
            catch (InvalidOperationException e)
            {
                // Only an endpoint that was added after the start gets here. Its requests must still be served.
                pipeline.Run.Log.Warn(e.Message);
            }

            _ofEndpoint.AddOrUpdate(endpoint, objectives);
        }

        return objectives;
    }

    private EndpointObjectives? Describe(Endpoint endpoint)
    {
        try
        {
            return EndpointObjectives.Of(endpoint, pipeline) is { } objectives ? WithSeries(objectives) : null;
        }
        catch (Exception e) when (e is FormatException or ArgumentException)
        {
            throw new InvalidOperationException($"The objectives of '{endpoint.DisplayName}' are not valid. {e.Message}", e);
        }
    }

    private EndpointObjectives WithSeries(EndpointObjectives objectives)
    {
        lock (_described)
        {
            // Endpoints may differ only in a constraint, a host or a version. They share a series if their objectives are the same.
            string name = objectives.Source.Name;
            for (int number = 2; _described.TryGetValue(objectives.Source.Name, out InstrumentSource? known); number++)
            {
                if (known.HasOptionsOf(objectives.Source))
                {
                    return objectives;
                }

                objectives = objectives.Renamed($"{name} ({number})");
            }

            try
            {
                pipeline.Worker.Describe(objectives.Source);
            }
            catch (CheckpointException)
            {
                pipeline.Run.Log.Warn($"The objectives of '{name}' are about other statistics than before, so its series starts afresh.");
                pipeline.Worker.Describe(objectives.Source, afresh: true);
            }

            _described[objectives.Source.Name] = objectives.Source;
            return objectives;
        }
    }
}
