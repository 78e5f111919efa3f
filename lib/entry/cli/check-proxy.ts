import { once } from "node:events";
import { connect } from "node:net";
import type { ProxyServer, UnusableProxy } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { bareHost, portOf } from "@/lib/platform/outbound/url-parts";

const WAIT_MS = 5000;

/** Only connects to the proxy. Whether it lets requests through shows in the checks of the providers. */
export async function checkProxy(proxy: ProxyServer | UnusableProxy): Promise<string> {
  if ("problem" in proxy) throw new ParlorError("INVALID_PARAMETER", `${proxy.problem}. Change or remove it.`);
  const url = new URL(proxy.origin);
  const socket = connect({ host: bareHost(url), port: portOf(url) });
  const timer = setTimeout(() => socket.destroy(new Error("timeout")), WAIT_MS);
  try {
    await once(socket, "connect");
    return `The proxy at ${proxy.origin} answers.`;
  } catch (error) {
    const { code = "ETIMEDOUT" } = error as NodeJS.ErrnoException;
    throw new ParlorError("INVALID_PARAMETER", `The proxy at ${proxy.origin} does not answer (${code}).`);
  } finally {
    clearTimeout(timer);
    socket.destroy();
  }
}
