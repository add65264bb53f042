using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Regen.Cli.Web;

/// <summary>Reads the value of <c>--serve</c>: a port on loopback, or <c>HOST:PORT</c>.</summary>
internal static class ServeAddress
{
    /// <exception cref="FormatException">The text is no such address.</exception>
    public static IPEndPoint Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        var host = colon < 0 ? "localhost" : text[..colon];
        if (!ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            || (host.Contains(':', StringComparison.Ordinal) && !host.StartsWith('['))
            || Uri.CheckHostName(host) == UriHostNameType.Unknown)
        {
            throw new FormatException(
                $"'{text}' is not a port from 0 to 65535, or a host and port. Write it like 8080, "
                + "or 0.0.0.0:8080 to let other machines in.");
        }

        return new IPEndPoint(Resolve(host), port);
    }

    /// <summary>Whether the host of a request's address can only mean this machine.</summary>
    public static bool IsLocal(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || host.EndsWith(".localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static IPAddress Resolve(string host)
    {
        if (IPAddress.TryParse(host, out var address))
        {
            return address;
        }

        try
        {
            return IsLocal(host) ? IPAddress.Loopback : Dns.GetHostAddresses(host).OrderBy(a => a.AddressFamily).First();
        }
        catch (Exception e) when (e is SocketException or InvalidOperationException)
        {
            throw new FormatException($"the host '{host}' is unknown. Give a name or address of this machine.");
        }
    }
}
