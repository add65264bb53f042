using System.Runtime.InteropServices;
using System.Text;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>
/// A checkpoint on disk. Whenever the process or the machine dies, the file holds either the old state or the new one, whole.
/// While this object lives it holds a lock on <c>FILE.lock</c>, so that two runs cannot overwrite each other's state.
/// </summary>
public sealed class CheckpointFile : ICheckpointStore, IDisposable
{
    private readonly string _path;
    private readonly FileStream _lock;

    /// <summary>Takes the lock, which also shows at the start of a run that the folder can be written to.</summary>
    /// <exception cref="CheckpointException">The place is unusable, or another process is using it.</exception>
    public CheckpointFile(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Name = path;
        if (Directory.Exists(path))
        {
            throw new CheckpointException($"The checkpoint '{path}' is a folder. Give the name of a file.");
        }

        try
        {
            // Renaming over a symbolic link would replace the link and leave its target stale.
            var file = new FileInfo(path);
            _path = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            _lock = new FileStream(_path + ".lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (DirectoryNotFoundException)
        {
            throw new CheckpointException($"The folder of the checkpoint '{path}' does not exist.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CheckpointException($"Cannot use the checkpoint '{path}': {e.Message}");
        }
    }

    /// <summary>The path as the user gave it.</summary>
    internal string Name { get; }

    /// <summary>The saved bytes, or null if nothing has been saved yet.</summary>
    public byte[]? Load() => Read(File.ReadAllBytes);

    /// <inheritdoc/>
    public Stream? OpenRead() => Read(File.OpenRead);

    /// <summary>Replaces the saved bytes, and returns once they are on the disk. On failure the old ones remain.</summary>
    public void Save(ReadOnlySpan<byte> checkpoint)
    {
        var bytes = checkpoint.ToArray();
        Write(stream => stream.Write(bytes));
    }

    /// <inheritdoc/>
    public void Write(Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        var draft = _path + ".tmp";
        try
        {
            // A draft may be left from a run that was killed. Creating it anew never writes through a link.
            File.Delete(draft);
            using (var stream = new Draft(draft))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(_path))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(_path));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, _path, overwrite: true);
            FlushFolder(Path.GetDirectoryName(_path)!);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            var reason = e is ArgumentOutOfRangeException ? "It is too large for the file system." : e.Message;
            throw new CheckpointException($"Cannot write the checkpoint '{Name}': {reason}");
        }
        finally
        {
            Discard(draft);
        }
    }

    /// <summary>Lets go of the lock.</summary>
    public void Dispose() => _lock.Dispose();

    // On a full disk, part of a draft would keep the last of the room from everyone else.
    private static void Discard(string draft)
    {
        try
        {
            File.Delete(draft);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The failure to write it is the one to report.
        }
    }

    private static ulong? FileSizeLimit()
    {
        const int FileSize = 1;
        var limits = new nuint[2];
        return !OperatingSystem.IsWindows() && GetLimits(FileSize, limits) == 0 ? limits[0] : null;
    }

    private T? Read<T>(Func<string, T> read)
        where T : class
    {
        try
        {
            return read(_path);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new CheckpointException($"Cannot read the checkpoint '{Name}': {e.Message}");
        }
    }

    // On Unix a rename outlasts a power cut only once its folder is flushed, and .NET will not open a folder.
    // Some file systems refuse; the rename is still atomic there.
    private static void FlushFolder(string folder)
    {
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes(folder + '\0'), 0) is >= 0 and var descriptor)
        {
            _ = Sync(descriptor);
            _ = Close(descriptor);
        }
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimits(int resource, [Out] nuint[] softAndHard);

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync")]
    private static extern int Sync(int descriptor);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);

    /// <summary>
    /// A new file that refuses to pass the limit on a file's size. Unix would answer with a signal that ends the process.
    /// </summary>
    private sealed class Draft(string path) : FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0)
    {
        private readonly ulong? _limit = FileSizeLimit();

        // In a derived class, a span is written through this too.
        public override void Write(byte[] buffer, int offset, int count)
        {
            if ((ulong)(Position + count) > _limit)
            {
                throw new IOException(FormattableString.Invariant(
                    $"It is larger than the limit on this process's files (ulimit -f), which is {_limit:N0} bytes."));
            }

            base.Write(buffer, offset, count);
        }
    }
}
