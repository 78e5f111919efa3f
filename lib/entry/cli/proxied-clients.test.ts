import { expect, onTestFinished, test, vi } from "vitest";
import { discover } from "@/lib/access/accounts/oidc";
import { settings } from "@/lib/base/config/settings";
import { engineFailure } from "@/lib/models/local/engine-failure";
import { askHub } from "@/lib/models/local/hub";
import { startTracing } from "@/lib/platform/telemetry/start-tracing";
import { describeFailure } from "@/lib/steering/tools/mcp/describe-failure";
import { Session } from "@/lib/steering/tools/mcp/session";
import { serveShouter } from "@/testing/fakes/mcp-servers";
import { freePort } from "@/testing/harness/free-port";
import { PASSWORD, useProxy } from "@/testing/harness/use-proxy";
import { checkProxy } from "./check-proxy";

const { service, proxy, ports, configure } = useProxy();
const { signal } = new AbortController();

function openSession(target) {
  const session = new Session({ headers: {}, ...target }, () => undefined);
  onTestFinished(() => session.close());
  return session;
}

test.each([
  ["http", "http://mcp.test/mcp"],
  ["websocket", "ws://mcp.test/mcp"],
])("an MCP server's tool is called through the proxy over %s", async (transport, url) => {
  const server = await serveShouter();
  onTestFinished(() => server.stop());
  proxy.routes.set("mcp.test:80", Number(server.host.split(":")[1]));
  const session = openSession({ transport, url });
  await session.connect();
  expect(JSON.stringify(await session.callTool("shout", { text: "hi" }, signal))).toContain("HI");
});

test.each([
  ["http", "https"],
  ["sse", "https"],
  ["websocket", "wss"],
])("an MCP failure over %s names the proxy or the certificate", async (transport, scheme) => {
  const target = { transport, url: `${scheme}://untrusted.test`, headers: {} };
  const failure = () =>
    openSession(target)
      .connect()
      .catch((error) => describeFailure(error, target));
  expect(await failure()).toContain("NODE_EXTRA_CA_CERTS");
  proxy.answer = 403;
  expect(await failure()).toContain("the proxy in HTTPS_PROXY refused");
  configure({ HTTPS_PROXY: `127.0.0.1:${await freePort()}` });
  expect(await failure()).toContain("the proxy in HTTPS_PROXY does not answer");
});

test("closing a WebSocket session drops the tunnel that it waits for", async () => {
  proxy.answer = "silence";
  const session = openSession({ transport: "websocket", url: "wss://site.test" });
  const connecting = session.connect().catch(() => undefined);
  await expect.poll(() => proxy.asked.length).toBe(1);
  await Promise.all([session.close(), connecting]);
  await expect.poll(() => proxy.sockets.size, { timeout: 10_000 }).toBe(0);
});

test("OpenID Connect is discovered through the proxy, and says when that refuses", async () => {
  configure({ PARLOR_OIDC_ISSUER: "https://site.test", PARLOR_OIDC_CLIENT_ID: "parlor" });
  proxy.answer = 407;
  await expect(discover()).rejects.toThrow(/proxy in HTTPS_PROXY refused the user name/);
  proxy.answer = undefined;
  service.handle = ({ send }) => send({ issuer: "https://site.test" });
  expect((await discover()).serverMetadata().issuer).toBe("https://site.test");
});

test("a download follows the hub to its own file servers by name, and to no other unchecked host", async () => {
  configure({ HF_ENDPOINT: "https://site.test" });
  proxy.routes.set("files.hf.co:443", ports.trusted);
  service.handle = ({ send, target }) =>
    target === "/file" ? send("") : send("", 302, { location: `https:/${target}/file` });
  const download = (path) => askHub({ path, repository: "a/b", what: "file", signal });
  (await download("/files.hf.co")).destroy();
  expect(proxy.asked).toEqual(["CONNECT site.test:443", "CONNECT files.hf.co:443"]);
  await expect(download("/other.test")).rejects.toThrow(/PARLOR_ALLOW_PRIVATE_URLS/);
  proxy.answer = 407;
  await expect(download("/file")).rejects.toMatchObject({ details: { cause: "proxy", retryable: false } });
});

test("npm's certificate error names NODE_EXTRA_CA_CERTS", () => {
  expect(engineFailure("install", "", "SELF_SIGNED_CERT_IN_CHAIN").message).toContain("NODE_EXTRA_CA_CERTS");
});

async function exportSpan(endpoint, variables = {}) {
  // Tracing copies this into the environment, and the stub takes it out again.
  vi.stubEnv("OTEL_EXPORTER_OTLP_ENDPOINT", endpoint);
  configure({ OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, ...variables });
  const tracing = await startTracing(settings().traces);
  await tracing.trace({ name: "work", attributes: {} }, async () => undefined);
  await tracing.stop();
}

test.each([
  ["https", "CONNECT site.test:443"],
  ["http", "POST http://site.test/v1/traces"],
])("traces reach an %s collector through the proxy", async (scheme, asked) => {
  await exportSpan(`${scheme}://site.test`);
  expect([proxy.asked, proxy.credentials, service.visits.length]).toEqual([[asked], [`ada:${PASSWORD}`], 1]);
});

test("an unusable proxy stops no traced work, and no trace to loopback", async () => {
  await exportSpan("http://site.test", { HTTP_PROXY: "socks5://proxy.test" });
  await exportSpan(service.url, { HTTP_PROXY: "socks5://proxy.test" });
  expect(service.visits.length).toBe(1);
});

test("doctor says whether a proxy answers, without its credentials", async () => {
  expect(await checkProxy(settings().proxies.https)).toBe(`The proxy at http://${proxy.host} answers.`);
  configure({ HTTPS_PROXY: `127.0.0.1:${await freePort()}`, HTTP_PROXY: "socks5://proxy.test" });
  await expect(checkProxy(settings().proxies.https)).rejects.toThrow(/does not answer \(ECONNREFUSED\)/);
  await expect(checkProxy(settings().proxies.http)).rejects.toThrow(/SOCKS/);
});
