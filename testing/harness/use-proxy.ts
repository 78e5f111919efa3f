import dns, { type LookupAddress } from "node:dns";
import { once } from "node:events";
import { syncBuiltinESMExports } from "node:module";
import { type AddressInfo, connect, isIP } from "node:net";
import { pipeline } from "node:stream";
import tls from "node:tls";
import { afterAll, beforeAll, beforeEach, vi } from "vitest";
import { readSettings, type Variables } from "@/lib/base/config/read-settings";
import { settingsSlot } from "@/lib/base/config/settings";
import { slot } from "@/lib/base/process/slot";
import { ForwardProxy } from "../fakes/forward-proxy.ts";
import { selfSigned } from "../fakes/self-signed.ts";
import { useService } from "./use-service.ts";

export const PASSWORD = "hunter2";

/**
 * A service behind a proxy, which knows it as `site.test` over http and https, and as `untrusted.test` with a
 * certificate that nobody vouches for. DNS knows only what a test puts in `addresses`.
 */
export function useProxy() {
  const service = useService();
  const trusted = selfSigned(["site.test", "files.hf.co"]);
  const ofProxy = selfSigned(["127.0.0.1"]);
  const proxy = new ForwardProxy();
  const tlsProxy = new ForwardProxy(ofProxy);
  const addresses = new Map<string, string[]>();
  const ports = { plain: 0, trusted: 0, untrusted: 0 };
  const fronts = [trusted, selfSigned(["untrusted.test"])].map((certificate) =>
    tls.createServer(certificate, (socket) => {
      pipeline(socket, connect(ports.plain, "127.0.0.1"), socket, () => undefined);
    }),
  );
  const authorities = tls.getCACertificates();

  function lookup(host: string, { all }: dns.LookupOptions, callback: (...results: unknown[]) => void): void {
    const known = isIP(host) ? [host] : (addresses.get(host) ?? []);
    const found = known.map((address): LookupAddress => ({ address, family: isIP(address) }));
    if (!found[0]) process.nextTick(callback, Object.assign(new Error("unknown"), { code: "ENOTFOUND" }));
    else if (all) process.nextTick(callback, null, found);
    else process.nextTick(callback, null, found[0].address, found[0].family);
  }

  function configure(variables: Variables = {}): void {
    const url = `http://ada:${PASSWORD}@${proxy.host}`;
    settingsSlot.set(readSettings(variables, { HTTPS_PROXY: url, HTTP_PROXY: url }));
  }

  beforeAll(async () => {
    await Promise.all([proxy.start(), tlsProxy.start()]);
    await Promise.all(fronts.map((front) => once(front.listen(0, "127.0.0.1"), "listening")));
    const [trustedPort, untrustedPort] = fronts.map((front) => (front.address() as AddressInfo).port);
    Object.assign(ports, { plain: Number(new URL(service.url).port), trusted: trustedPort, untrusted: untrustedPort });
    tls.setDefaultCACertificates([trusted.cert, ofProxy.cert]);
    vi.spyOn(dns, "lookup").mockImplementation(lookup as never);
    syncBuiltinESMExports();
  });
  beforeEach(() => {
    // The connections of the test before are about to be cut.
    slot("connection pools").set(new Map());
    for (const each of [proxy, tlsProxy]) {
      each.reset();
      each.routes.set("site.test:80", ports.plain).set("site.test:443", ports.trusted);
      each.routes.set("untrusted.test:443", ports.untrusted);
    }
    addresses.clear();
    configure();
  });
  afterAll(() => {
    for (const each of [proxy, tlsProxy]) each.stop();
    for (const front of fronts) front.close();
    tls.setDefaultCACertificates(authorities);
    vi.mocked(dns.lookup).mockRestore();
    syncBuiltinESMExports();
    settingsSlot.set(readSettings());
  });

  return { service, proxy, tlsProxy, addresses, ports, configure };
}
