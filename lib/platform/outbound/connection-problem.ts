import type { ProxyServer } from "@/lib/base/config/settings";

const MAX_CAUSES = 5;

/** Why a connection failed, where the mend is in this machine's settings and not at the server. */
export interface ConnectionProblem {
  cause: "proxy" | "certificate";
  /** A clause for the middle of a sentence. It names a proxy by its variable, never by its value. */
  text: string;
  retryable: boolean;
}

/** A request that the proxy, or its setting, has stopped. */
export class ProxyError extends Error {
  override readonly name = "ProxyError";

  constructor(
    message: string,
    readonly retryable: boolean,
    /** The proxy's HTTP status, if it answered. */
    readonly proxyStatus?: number,
  ) {
    super(message);
  }
}

/** Checks by name, because each bundle has its own copy of the class. */
export const isProxyError = (error: unknown): error is ProxyError =>
  (error as Error | undefined)?.name === "ProxyError";

/** Words a TLS error's code, or returns undefined if it is not about a certificate. */
export function certificateProblem(code: string, owner: string): string | undefined {
  if (!/CERT|SIGNATURE|^INVALID_CA$/.test(code)) return undefined;
  const problem = `the certificate of ${owner} is not trusted: ${code}`;
  if (/EXPIRED|NOT_YET_VALID/.test(code)) return `${problem}; check its dates, and this computer's clock`;
  if (/ALTNAME/.test(code)) return `${problem}; it is for another name`;
  return `${problem}; to trust its issuer, start Parlor with NODE_EXTRA_CA_CERTS set to the issuer's PEM file`;
}

/** For an error on the connection to the proxy itself. */
export function proxyUnreachable({ variable }: ProxyServer, { code = "no answer" }: NodeJS.ErrnoException): ProxyError {
  const proxy = `the proxy in ${variable}`;
  const untrusted = certificateProblem(code, proxy);
  if (untrusted) return new ProxyError(untrusted, false);
  if (/^(EPROTO|HPE_|ERR_SSL)/.test(code))
    return new ProxyError(`${proxy} speaks another protocol; compare http and https`, false);
  return new ProxyError(`${proxy} does not answer: ${code}`, code !== "ENOTFOUND");
}

/** The proxy's own words are left out, because they may repeat the credentials. */
export function proxyRefusal({ variable, credentials }: ProxyServer, status: number): ProxyError {
  let problem = status >= 500 ? "could not connect to it" : "refused the connection";
  if (status === 407) problem = credentials ? "refused the user name and password" : "wants a user name and password";
  return new ProxyError(`the proxy in ${variable} ${problem}: HTTP ${status}`, status >= 500 || status === 429, status);
}

/** Finds a proxy's or a certificate's fault in an error, or among the causes that libraries wrap it in. */
export function connectionProblem(error: unknown, host: string, depth = 0): ConnectionProblem | undefined {
  if (!error || depth > MAX_CAUSES) return undefined;
  if (isProxyError(error)) return { cause: "proxy", text: error.message, retryable: error.retryable };
  const { code, cause } = error as NodeJS.ErrnoException;
  const text = certificateProblem(String(code), host);
  return text ? { cause: "certificate", text, retryable: false } : connectionProblem(cause, host, depth + 1);
}
