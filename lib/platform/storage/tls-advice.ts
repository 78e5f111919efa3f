const UNKNOWN_ISSUER = /SELF_SIGNED|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT|CERT_UNTRUSTED/;

/** What to change in a PostgreSQL URL when the connection fails over TLS. Undefined for any other failure. */
export function tlsAdvice({ code = "", message, syscall }: NodeJS.ErrnoException): string | undefined {
  if (UNKNOWN_ISSUER.test(code))
    return "Its certificate comes from a private authority. Get that authority's PEM file from your provider, and add sslrootcert=/path/to/ca.pem to the database's URL.";
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID")
    return "Connect by a name that the certificate has. To check only its authority, put uselibpqcompat=true&sslmode=verify-ca in the URL, beside sslrootcert.";
  if (syscall === "open") return "Check the paths that sslrootcert, sslcert and sslkey give in the database's URL.";
  if (/no encryption|SSL off|SSL required/.test(message))
    return "If the server demands TLS, add sslmode=verify-full to the database's URL.";
  return undefined;
}
