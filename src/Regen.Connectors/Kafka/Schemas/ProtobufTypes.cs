using System.Buffers.Text;
using Google.Protobuf.Reflection;
using Kind = Google.Protobuf.Reflection.FieldDescriptorProto.Type;

namespace Regen.Connectors.Kafka;

/// <summary>A type of message, by its full name.</summary>
internal sealed record ProtobufMessage(string Name, bool IsMapEntry)
{
    public List<ProtobufField> Fields { get; } = [];

    public List<ProtobufMessage> Nested { get; } = [];
}

/// <param name="Name">What the JSON calls it.</param>
/// <param name="Number">Its number on the wire.</param>
/// <param name="Kind">Its type.</param>
/// <param name="IsRepeated">Whether it is a list or a map.</param>
/// <param name="DefaultsToZero">Whether the writer leaves it out when it is 0 or empty, so that it is never missing.</param>
internal sealed record ProtobufField(string Name, int Number, Kind Kind, bool IsRepeated, bool DefaultsToZero)
{
    public ProtobufMessage? Message { get; init; }

    public EnumDescriptorProto? Enum { get; init; }
}

/// <summary>Parses a schema and those that it imports, and links each field to its type.</summary>
internal sealed class ProtobufTypes
{
    // A registry has these built in, and does not list them among a schema's references.
    private static readonly (string Name, string Text)[] BuiltIn =
    [
        ("regen/google.proto", """
            syntax = "proto3"; package google.protobuf;
            message Timestamp { int64 seconds = 1; int32 nanos = 2; } message Duration { int64 seconds = 1; int32 nanos = 2; }
            message DoubleValue { double value = 1; } message FloatValue { float value = 1; } message BoolValue { bool value = 1; }
            message Int64Value { int64 value = 1; } message UInt64Value { uint64 value = 1; } message StringValue { string value = 1; }
            message Int32Value { int32 value = 1; } message UInt32Value { uint32 value = 1; }
            """),
        ("regen/confluent.proto", """syntax = "proto3"; package confluent.type; message Decimal { bytes value = 1; int32 scale = 3; }"""),
    ];

    private readonly Dictionary<string, object> _byName = [];
    private readonly List<(ProtobufMessage Message, DescriptorProto Source, string? Syntax)> _unlinked = [];
    private readonly IReadOnlySet<string> _wanted;
    private readonly bool _countsMapEntries;

    /// <param name="files">The schemas that it imports, and last itself: each as .proto text, or as a descriptor in base64.</param>
    /// <param name="wanted">
    /// The names in the user's paths. A field goes by its JSON name if that is among them, and else by its own.
    /// </param>
    public ProtobufTypes(IEnumerable<(string Name, string Text)> files, IReadOnlySet<string> wanted)
    {
        _wanted = wanted;
        foreach (var (name, text) in BuiltIn.Concat(files))
        {
            // A map field implies a nested type for its entries. A record's path counts that only if the schema spells it out.
            var file = Parse(name, text);
            _countsMapEntries = Base64.IsValid(text) || text.Contains("map_entry", StringComparison.Ordinal);
            Messages =
                Declare(string.IsNullOrEmpty(file.Package) ? "" : $".{file.Package}", file.MessageTypes, file.EnumTypes, file.Syntax);
        }

        _unlinked.ForEach(each => each.Message.Fields.AddRange(each.Source.Fields.Select(field => Link(field, each.Message, each.Syntax))));
    }

    /// <summary>Those at the top of the schema itself, in order.</summary>
    public List<ProtobufMessage> Messages { get; } = [];

    // Each file is parsed alone and its names are resolved here, so that an import that only declares options need not be found.
    private static FileDescriptorProto Parse(string name, string text)
    {
        if (Base64.IsValid(text))
        {
            return FileDescriptorSet.Serializer.Deserialize<FileDescriptorProto>(Convert.FromBase64String(text).AsMemory());
        }

        var set = new FileDescriptorSet { FileSystem = new NoFiles() };
        set.Add(name.EndsWith(".proto", StringComparison.Ordinal) ? name : $"{name}.proto", includeInOutput: true, new StringReader(text));
        return set.Files[0];
    }

    private static string JsonName(string name) =>
        string.Concat(
            name.Split('_').Select((word, index) => index > 0 && word.Length > 0 ? char.ToUpperInvariant(word[0]) + word[1..] : word));

    private List<ProtobufMessage> Declare(string scope, List<DescriptorProto> messages, List<EnumDescriptorProto> enums, string? syntax)
    {
        enums.ForEach(each => _byName[$"{scope}.{each.Name}"] = each);
        return messages.ConvertAll(source =>
        {
            var message = new ProtobufMessage($"{scope}.{source.Name}", source.Options?.MapEntry ?? false);
            _byName[message.Name] = message;
            _unlinked.Add((message, source, syntax));
            var nested = Declare(message.Name, source.NestedTypes, source.EnumTypes, syntax);
            message.Nested.AddRange(nested.Where(each => _countsMapEntries || !each.IsMapEntry));
            return message;
        });
    }

    private ProtobufField Link(FieldDescriptorProto field, ProtobufMessage owner, string? syntax)
    {
        var isNamedType = !string.IsNullOrEmpty(field.TypeName);
        var type = isNamedType ? Find(field.TypeName, owner.Name) : null;
        var kind = !isNamedType
            || field.type == Kind.TypeGroup ? field.type : type is EnumDescriptorProto ? Kind.TypeEnum : Kind.TypeMessage;
        var json = string.IsNullOrEmpty(field.JsonName) ? JsonName(field.Name) : field.JsonName;
        var tellsAbsence = syntax != "proto3" || field.Proto3Optional || field.ShouldSerializeOneofIndex();
        return new ProtobufField(
            _wanted.Contains(json) && !_wanted.Contains(field.Name) ? json : field.Name,
            field.Number,
            kind,
            field.label == FieldDescriptorProto.Label.LabelRepeated,
            (owner.IsMapEntry || !tellsAbsence) && kind is not (Kind.TypeMessage or Kind.TypeGroup))
        {
            Message = type as ProtobufMessage,
            Enum = type as EnumDescriptorProto,
        };
    }

    // From the innermost scope outwards.
    private object? Find(string name, string scope) =>
        name[0] == '.' ? _byName.GetValueOrDefault(name)
        : _byName.GetValueOrDefault($"{scope}.{name}") ?? (scope.Length == 0 ? null : Find(name, scope[..scope.LastIndexOf('.')]));

    /// <summary>Keeps a schema's imports from reaching this machine's files.</summary>
    private sealed class NoFiles : IFileSystem
    {
        public bool Exists(string path) => false;

        public TextReader OpenText(string path) => TextReader.Null;
    }
}
