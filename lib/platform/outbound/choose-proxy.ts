import { type ProxyServer, settingsSlot } from "@/lib/base/config/settings";
import { ProxyError } from "./connection-problem";
import { isExempt } from "./no-proxy";
import { isSecure } from "./url-parts";

/**
 * The proxy for a URL, or undefined for a direct connection. Throws if its variable is unusable, because a direct
 * connection would then go around a proxy that was asked for.
 */
export function chooseProxy(url: URL): ProxyServer | undefined {
  const proxies = settingsSlot.find()?.proxies;
  const proxy = isSecure(url) ? proxies?.https : proxies?.http;
  if (!proxies || !proxy || isExempt(url, proxies.exempt)) return undefined;
  if ("problem" in proxy) throw new ProxyError(`${proxy.problem}; change it, or list this host in NO_PROXY`, false);
  return proxy;
}
