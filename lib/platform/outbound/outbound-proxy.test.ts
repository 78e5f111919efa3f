import { beforeEach, expect, test } from "vitest";
import { useProxy } from "@/testing/harness/use-proxy";
import { fetchOutbound } from "./outbound";

const { service, proxy, addresses, ports, configure } = useProxy();
// Only the proxy is given these, and it leads them to loopback.
const PUBLIC = "93.184.216.34";
const PUBLIC_V6 = "2606:4700::1111";
beforeEach(() => {
  addresses.set("site.test", [PUBLIC_V6, PUBLIC]);
  proxy.routes.set(`${PUBLIC}:80`, ports.plain).set(`${PUBLIC}:443`, ports.trusted);
});
const failureOf = (request) =>
  fetchOutbound(request).catch(({ message, details }) => ({ message, cause: details.cause }));

test.each([
  ["https", 443],
  ["http", 80],
])("a member's %s address is tunnelled to the IP address that was checked", async (scheme, port) => {
  const { body } = await fetchOutbound({ url: `${scheme}://site.test/page` });
  expect([String(body), proxy.asked]).toEqual(['{"ok":true}', [`CONNECT ${PUBLIC}:${port}`]]);
  expect(service.visits[0].headers.host).toBe("site.test");
  expect(service.visits[0].headers).not.toHaveProperty("proxy-authorization");
});

test("a host with only an IPv6 address is tunnelled to that", async () => {
  addresses.set("site.test", [PUBLIC_V6]);
  proxy.routes.set(`[${PUBLIC_V6}]:443`, ports.trusted);
  expect((await fetchOutbound({ url: "https://site.test" })).status).toBe(200);
});

test("the certificate is verified against the name, not against the address", async () => {
  addresses.set("other.test", [PUBLIC]);
  expect((await failureOf({ url: "https://other.test" })).message).toMatch(/it is for another name/);
});

test.each(["https://inner.test", "http://mixed.test", "http://10.0.0.5"])(
  "the proxy never hears of %s",
  async (url) => {
    addresses.set("inner.test", ["10.0.0.5"]).set("mixed.test", [PUBLIC, "127.0.0.1"]);
    expect([(await failureOf({ url })).cause, proxy.asked]).toEqual(["private-address", []]);
  },
);

test("a name that turns private between two requests is refused the second time", async () => {
  service.handle = ({ send }) => {
    addresses.set("site.test", ["127.0.0.1"]);
    send("", 302, { location: "/again" });
  };
  expect([(await failureOf({ url: "https://site.test" })).cause, proxy.asked.length]).toEqual(["private-address", 1]);
});

test("NO_PROXY does not lift the check", async () => {
  configure({ NO_PROXY: "site.test" });
  addresses.set("site.test", ["127.0.0.1"]);
  const { cause } = await failureOf({ url: `http://site.test:${ports.plain}` });
  expect([cause, service.visits]).toEqual(["private-address", []]);
});

test("a name that only the proxy knows is refused, unless an admin chose or allowed it", async () => {
  addresses.clear();
  const { message } = await failureOf({ url: "https://site.test" });
  expect([message, proxy.asked]).toEqual([expect.stringMatching(/HTTPS_PROXY.*PARLOR_ALLOW_PRIVATE_URLS/), []]);
  await fetchOutbound({ url: "https://site.test", trusted: true });
  configure({ PARLOR_ALLOW_PRIVATE_URLS: "site.test" });
  await fetchOutbound({ url: "http://site.test/a?b" });
  expect(proxy.asked).toEqual(["CONNECT site.test:443", "GET http://site.test/a?b"]);
});

test("a proxy that refuses the address is named, and is not asked again by name", async () => {
  proxy.answer = 403;
  expect([await failureOf({ url: "http://site.test" }), proxy.asked.length]).toEqual([
    { cause: "proxy", message: expect.stringMatching(/proxy in HTTP_PROXY refused.*PARLOR_ALLOW_PRIVATE_URLS/) },
    1,
  ]);
});

test("a time-out closes the connection to a silent proxy", async () => {
  proxy.answer = "silence";
  expect((await failureOf({ url: "https://site.test", timeoutMs: 100 })).cause).toBe("timeout");
  await expect.poll(() => proxy.sockets.size).toBe(0);
});

test.each([true, false])("a certificate error names NODE_EXTRA_CA_CERTS, proxied: %s", async (isProxied) => {
  const url = isProxied ? "https://untrusted.test" : `https://127.0.0.1:${ports.untrusted}`;
  expect(await failureOf({ url, trusted: true })).toEqual({
    cause: "certificate",
    message: expect.stringContaining("NODE_EXTRA_CA_CERTS"),
  });
});
