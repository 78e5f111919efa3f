import { isIP } from "node:net";

function splitHostAndPort(text: string): { name: string; port?: string } {
  const isBareIpv6 = isIP(text) === 6;
  if (isBareIpv6) return { name: `[${text}]` };
  const [, name = "", port] = /^(.*?)(?::(\d*))?$/s.exec(text) ?? [];
  return { name, port };
}

/** Reads `OLLAMA_HOST` as Ollama does: scheme, host, port and path are each optional. Undefined if it is no address. */
export function ollamaBaseUrl(value: string): string | undefined {
  const text = value
    .trim()
    .replace(/^["']+|["']+$/g, "")
    .trim();
  if (text === "ollama.com") return "https://ollama.com";
  const [, scheme, hostAndPort = "", path = ""] = /^(?:(\w+):\/\/)?([^/]*)(.*)$/s.exec(text) ?? [];
  const { name, port } = splitHostAndPort(hostAndPort);
  // Wildcard addresses tell Ollama's server to listen everywhere; as a client's target they mean this machine.
  const host = { "": "127.0.0.1", "0.0.0.0": "127.0.0.1", "[::]": "[::1]" }[name] ?? name;
  const defaultPort = scheme ? "" : "11434";
  const url = URL.parse(`${scheme ?? "http"}://${host}:${port || defaultPort}${path}`);
  return url && /^https?:$/.test(url.protocol) ? url.href.replace(/\/+$/, "") : undefined;
}
