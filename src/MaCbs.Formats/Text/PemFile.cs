using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace MaCbs.Formats.Text;

/// <summary>Reads certificates and keys. Every failure is an <see cref="InputException"/>.</summary>
internal static class PemFile
{
    public static X509Certificate2Collection ReadCertificates(string path) => Read(path, "certificate", text =>
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPem(text);
        return certificates.Count > 0 ? certificates : throw new CryptographicException();
    });

    /// <summary>The file's first certificate, with its key.</summary>
    /// <param name="keyPath">Empty where the key is in the same file.</param>
    public static X509Certificate2 ReadIdentity(string path, string keyPath) =>
        Read(path, "certificate with an unencrypted key that fits it", text =>
            X509Certificate2.CreateFromPem(text, keyPath == "" ? text : TextFile.Read(keyPath, 1)));

    private static T Read<T>(string path, string what, Func<string, T> read)
    {
        try
        {
            return read(TextFile.Read(path, 4));
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException)
        {
            throw InputException.In(path, $"it is no {what}, in PEM");
        }
    }
}
