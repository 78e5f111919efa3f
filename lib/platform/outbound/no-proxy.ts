import { isIP } from "node:net";
import { domainToASCII } from "node:url";
import ipaddr from "ipaddr.js";
import { bareHost, portOf } from "./url-parts";

// A connection to 0.0.0.0 or :: ends on this machine too.
const LOOPBACK = ["localhost", "127.0.0.0/8", "::1", "0.0.0.0", "::"];

function isInRange(host: string, range: string): boolean {
  if (!isIP(host) || !ipaddr.isValidCIDR(range)) return false;
  const address = ipaddr.process(host);
  const [network, bits] = ipaddr.parseCIDR(range);
  return address.kind() === network.kind() && address.match(network, bits);
}

function matchesHost(host: string, pattern: string): boolean {
  if (pattern === "*") return true;
  if (pattern.includes("/")) return isInRange(host, pattern);
  if (isIP(host))
    return ipaddr.isValid(pattern) && ipaddr.process(host).toString() === ipaddr.process(pattern).toString();
  const domain = domainToASCII(pattern.replace(/^\*?\.|\.$/g, ""));
  return domain !== "" && (host === domain || host.endsWith(`.${domain}`));
}

/** Whether a URL is on loopback, or matches an entry of NO_PROXY. No name is resolved for this. */
export function isExempt(url: URL, entries: string[]): boolean {
  const host = bareHost(url).replace(/\.$/, "");
  return [...LOOPBACK, ...entries].some((entry) => {
    const [, pattern = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
    return (!port || Number(port) === portOf(url)) && matchesHost(host, pattern.replace(/[[\]]/g, ""));
  });
}
