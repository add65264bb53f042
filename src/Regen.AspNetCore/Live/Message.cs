using System.Text.Json;
using System.Text.Json.Serialization;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>What the server sends an open page. live.js reads it by these names.</summary>
internal sealed record Message
{
    public required string Source { get; init; }

    /// <summary>The title of the tab.</summary>
    public required string Title { get; init; }

    public required bool Ended { get; init; }

    /// <summary>Why the run is stuck, if it is.</summary>
    public required string? Problem { get; init; }

    /// <summary>How old the newest data are, in words.</summary>
    public required string Age { get; init; }

    /// <summary>The run's counts, in words.</summary>
    public required string Health { get; init; }

    /// <summary>The answer to "is anything wrong?", the gravest part first.</summary>
    public required Headline[] Headlines { get; init; }

    /// <summary>The markup of the list of incidents: empty if there are none, and null if the page has it already.</summary>
    public required string? Incidents { get; init; }

    /// <summary>How many results the board has.</summary>
    public required int Total { get; init; }

    /// <summary>How many of them the viewer's filters let through.</summary>
    public required int Matching { get; init; }

    public required int Page { get; init; }

    /// <summary>The place of the first card among the matching ones, from 0.</summary>
    public required int First { get; init; }

    public required Group[] Groups { get; init; }

    public required Placed[] Cards { get; init; }
}

/// <summary>A sentence at the top of the page.</summary>
/// <param name="Id">What it is about.</param>
/// <param name="Hue">The class that colours it.</param>
/// <param name="Text">Plain text.</param>
internal sealed record Headline(string Id, string Hue, string Text);

/// <summary>How many results have one status or finding.</summary>
internal sealed record Group(string Id, string Label, int Count);

/// <summary>A card in its place.</summary>
/// <param name="Id">That of its history.</param>
/// <param name="Html">Its markup; null if the page has it already.</param>
/// <param name="Age">How old its data are, in words.</param>
internal sealed record Placed(long Id, string? Html, string Age);

/// <summary>Writes messages with generated code, since an app that is compiled ahead of time has no reflection.</summary>
[JsonSerializable(typeof(Message))]
internal sealed partial class PageJson : JsonSerializerContext
{
    public static PageJson Readable { get; } = new(new(JsonSerializerDefaults.Web) { Encoder = ResultJson.Readable.Encoder });
}
