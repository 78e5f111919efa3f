import { type ProxyServer, settings } from "@/lib/base/config/settings";

/** The proxy as one URL, with its credentials. Never show it. */
export function proxyUrl({ origin, credentials }: ProxyServer): string {
  if (!credentials) return origin;
  const { user, password } = credentials;
  return origin.replace("//", `//${encodeURIComponent(user)}:${encodeURIComponent(password)}@`);
}

/** The settings as another program reads them, since they may have come from `.env`. Unusable ones are left out. */
export function proxyVariables(): Record<string, string> {
  const { http, https, exempt } = settings().proxies;
  const variables: Record<string, string> = {};
  function set(name: string, value: string): void {
    variables[name] = value;
    variables[name.toLowerCase()] = value;
  }
  if (http && "origin" in http) set("HTTP_PROXY", proxyUrl(http));
  if (https && "origin" in https) set("HTTPS_PROXY", proxyUrl(https));
  if (http || https) set("NO_PROXY", [...exempt, "localhost", "127.0.0.1", "[::1]"].join(","));
  return variables;
}
