import { expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "@/testing/harness/free-port";
import { PASSWORD, useProxy } from "@/testing/harness/use-proxy";
import { requestJson } from "./transport";

const { service, proxy, tlsProxy, addresses, ports, configure } = useProxy();

function ask(baseUrl, request = {}) {
  const endpoint = { id: "site", name: "Site", protocol: {}, baseUrl, apiKey: "sk-key", headers: {} };
  const whole = { url: `${baseUrl}/models`, body: "{}", signal: new AbortController().signal, ...request };
  return requestJson(endpoint, whole).catch((error) => error);
}

test.each(["http", "https"])("calls to an https provider share one tunnel through an %s proxy", async (scheme) => {
  const used = scheme === "http" ? proxy : tlsProxy;
  configure({ HTTPS_PROXY: `${scheme}://ada:${PASSWORD}@${used.host}` });
  const onSend = vi.fn();
  const first = new AbortController();
  expect(await ask("https://site.test", { onSend, signal: first.signal })).toEqual({ ok: true });
  first.abort();
  expect(await ask("https://site.test")).toEqual({ ok: true });
  expect([used.asked, used.credentials]).toEqual([["CONNECT site.test:443"], [`ada:${PASSWORD}`]]);
  expect(JSON.stringify([onSend.mock.calls, service.visits[0].headers])).not.toMatch(/proxy|hunter2/);
});

test.each(["http", "https"])("calls to an http provider are forwarded by an %s proxy", async (scheme) => {
  const used = scheme === "http" ? proxy : tlsProxy;
  configure({ HTTP_PROXY: `${scheme}://ada:${PASSWORD}@${used.host}` });
  expect(await ask("http://site.test")).toEqual({ ok: true });
  expect([used.asked, used.credentials]).toEqual([["POST http://site.test/models"], [`ada:${PASSWORD}`]]);
  expect(service.visits[0]).toMatchObject({
    body: "{}",
    headers: { host: "site.test", authorization: "Bearer sk-key" },
  });
});

test("loopback and the hosts in NO_PROXY are reached directly", async () => {
  configure({ NO_PROXY: "site.test" });
  addresses.set("site.test", ["127.0.0.1"]);
  const answers = [await ask(service.url), await ask(`https://site.test:${ports.trusted}`)];
  expect([answers, proxy.asked]).toEqual([[{ ok: true }, { ok: true }], []]);
});

test.each([
  ["https", 407, /proxy in HTTPS_PROXY refused the user name and password/, false],
  ["https", 403, /proxy in HTTPS_PROXY refused the connection: HTTP 403/, false],
  ["https", 502, /proxy in HTTPS_PROXY could not connect/, true],
  ["http", 407, /proxy in HTTP_PROXY refused the user name and password/, false],
  ["http", 403, /proxy in HTTP_PROXY, or the server behind it, answered HTTP 403/, false],
])("for an %s provider, a proxy's %d is blamed on the proxy", async (scheme, status, words, retryable) => {
  proxy.answer = status;
  const { message, details } = await ask(`${scheme}://site.test`);
  expect([message, details.retryable]).toEqual([expect.stringMatching(words), retryable]);
  expect(JSON.stringify([message, details])).not.toMatch(/ada|hunter2/);
});

test("a provider's own 403 is not blamed on the proxy", async () => {
  service.handle = ({ send }) => send({ error: "invalid api key" }, 403);
  expect((await ask("http://site.test")).details.cause).toBe("bad-key");
});

test.each(["https", "http"])("a proxy that is down is named for an %s provider", async (scheme) => {
  const down = `127.0.0.1:${await freePort()}`;
  configure({ HTTPS_PROXY: down, HTTP_PROXY: down });
  expect((await ask(`${scheme}://site.test`)).message).toMatch(/proxy in HTTPS?_PROXY does not answer: ECONNREFUSED/);
});

test("a SOCKS proxy, and https for a proxy that speaks http, are explained", async () => {
  configure({ HTTPS_PROXY: `socks5://${proxy.host}`, HTTP_PROXY: `https://${proxy.host}` });
  expect((await ask("https://site.test")).message).toMatch(/HTTPS_PROXY names a SOCKS proxy/);
  expect((await ask("http://site.test")).message).toMatch(/HTTP_PROXY speaks another protocol/);
});

test.each(["https", "http"])("stopping an %s call closes its connection to a silent proxy", async (scheme) => {
  proxy.answer = "silence";
  const controller = new AbortController();
  const asking = ask(`${scheme}://site.test`, { signal: controller.signal });
  await expect.poll(() => proxy.asked.length).toBe(1);
  controller.abort("stopped");
  expect(await asking).toBe("stopped");
  await expect.poll(() => proxy.sockets.size).toBe(0);
});

test("a tunnel has 20 seconds to open, and no limit once it is open", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  service.handle = ({ send }) => {
    vi.advanceTimersByTime(60_000);
    send({ late: true });
  };
  expect(await ask("https://site.test")).toEqual({ late: true });
  proxy.answer = "silence";
  const asking = ask("https://other.test");
  vi.advanceTimersByTime(20_000);
  expect((await asking).message).toMatch(/proxy in HTTPS_PROXY made no connection in 20 s/);
});

test("a certificate error names NODE_EXTRA_CA_CERTS, and whose certificate it is", async () => {
  const direct = await ask(`https://127.0.0.1:${ports.untrusted}`);
  expect([direct.message, direct.details.retryable]).toEqual([expect.stringContaining("NODE_EXTRA_CA_CERTS"), false]);
  expect((await ask("https://untrusted.test")).message).toMatch(/of untrusted\.test .*NODE_EXTRA_CA_CERTS/);
  configure({ HTTPS_PROXY: `https://127.0.0.1:${ports.untrusted}` });
  expect((await ask("https://site.test")).message).toMatch(/of the proxy in HTTPS_PROXY .*NODE_EXTRA_CA_CERTS/);
});
