import { unescape } from "node:querystring";
import type { SettingName } from "./known-settings";
import type { ProxyServer, ProxySettings, UnusableProxy } from "./settings";

type Source = Record<string, string | undefined>;

/** The first source that has the name wins. Within a source the lower case does, as in curl. */
function findVariable(sources: Source[], name: SettingName): { variable: string; value: string } | undefined {
  return sources
    .flatMap((source) => [name.toLowerCase(), name].map((variable) => ({ variable, value: source[variable] ?? "" })))
    .map(({ variable, value }) => ({ variable, value: value.trim().replace(/^(["'])(.*)\1$/, "$2") }))
    .find(({ value }) => value);
}

/** A problem never quotes the value, which may hold a password. */
function parseProxy(variable: string, value: string): ProxyServer | UnusableProxy {
  // The URL parser would take a password with an unescaped / or # for the host, so credentials are split off first.
  const [, scheme = "http", credentials, host] = /^(?:([a-z][a-z\d]*):\/\/)?(?:(.*)@)?(.*)$/is.exec(value) ?? [];
  if (/^socks/i.test(scheme))
    return { variable, problem: `${variable} names a SOCKS proxy, and Parlor can use only an http or https one` };
  const url = /^https?$/i.test(scheme) && URL.parse(`${scheme}://${host}`);
  if (!url || url.pathname !== "/")
    return { variable, problem: `${variable} is not a proxy's address, such as http://proxy.example.com:3128` };
  const [user = "", ...password] = credentials?.split(":") ?? [];
  return {
    variable,
    origin: url.origin,
    credentials: credentials ? { user: unescape(user), password: unescape(password.join(":")) } : undefined,
  };
}

/** Never throws: other programs share these variables, so a value that is of no use to Parlor must not stop it. */
export function readProxies(sources: Source[]): ProxySettings {
  function proxy(name: SettingName): ProxyServer | UnusableProxy | undefined {
    const found = findVariable(sources, name);
    return found && parseProxy(found.variable, found.value);
  }
  const exempt = findVariable(sources, "NO_PROXY")?.value.toLowerCase() ?? "";
  return { http: proxy("HTTP_PROXY"), https: proxy("HTTPS_PROXY"), exempt: exempt.split(/[\s,;]+/).filter(Boolean) };
}
