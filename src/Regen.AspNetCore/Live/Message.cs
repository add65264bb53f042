using System.Text.Json;
using System.Text.Json.Serialization;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>What the server sends an open page. live.js reads it by these names.</summary>
internal sealed record Message(
    string Source, bool Ended, string? Problem, string Health, int Total, int Matching, int Page, int First,
    Group[] Groups, Placed[] Cards);

/// <summary>How many results have one status or finding.</summary>
internal sealed record Group(string Id, int Count);

/// <summary>A card in its place. Its markup is null if the page has it already.</summary>
internal sealed record Placed(long Id, string? Html);

/// <summary>Writes messages with generated code, since an app that is compiled ahead of time has no reflection.</summary>
[JsonSerializable(typeof(Message))]
internal sealed partial class PageJson : JsonSerializerContext
{
    public static PageJson Readable { get; } = new(new(JsonSerializerDefaults.Web) { Encoder = ResultJson.Readable.Encoder });
}
