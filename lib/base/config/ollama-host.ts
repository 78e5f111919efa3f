import { isIP } from "node:net";

/** Reads `OLLAMA_HOST` as Ollama does: scheme, host, port and path are each optional. Undefined if it is no address. */
export function ollamaBaseUrl(value: string): string | undefined {
  const text = value
    .trim()
    .replace(/^["']+|["']+$/g, "")
    .trim();
  if (text === "ollama.com") return "https://ollama.com";
  const [, scheme, hostAndPort = "", path = ""] = /^(?:(\w+):\/\/)?([^/]*)(.*)$/s.exec(text) ?? [];
  const [, name = "", port] =
    isIP(hostAndPort) === 6 ? ["", `[${hostAndPort}]`] : (/^(.*?)(?::(\d*))?$/s.exec(hostAndPort) ?? []);
  // These tell Ollama's server to listen everywhere; as a client's target they mean this machine.
  const host = { "": "127.0.0.1", "0.0.0.0": "127.0.0.1", "[::]": "[::1]" }[name] ?? name;
  const url = URL.parse(`${scheme ?? "http"}://${host}:${port || (scheme ? "" : "11434")}${path}`);
  return url && /^https?:$/.test(url.protocol) ? url.href.replace(/\/+$/, "") : undefined;
}
