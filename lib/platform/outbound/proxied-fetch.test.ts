import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { useProxy } from "@/testing/harness/use-proxy";
import { proxiedFetch } from "./proxied-fetch";

const { service, proxy } = useProxy();

test("a form is posted, and a compressed answer is read", async () => {
  service.handle = ({ send, body }) => send(gzipSync(body), 201, { "content-encoding": "gzip" });
  const response = await proxiedFetch("https://site.test/a", { method: "POST", body: new URLSearchParams({ a: "b" }) });
  expect([response.status, response.url, await response.text()]).toEqual([201, "https://site.test/a", "a=b"]);
  expect(service.visits[0].headers["content-type"]).toMatch(/urlencoded/);
});

test("a redirect gets its own route, and takes no authorization to another origin", async () => {
  service.handle = ({ send, target }) => send("", target === "/end" ? 204 : 303, { location: `${service.url}/end` });
  const init = { method: "POST", body: "text", headers: { authorization: "Bearer key" } };
  const { status } = await proxiedFetch("https://site.test", init);
  const { method, headers } = service.visits[1];
  expect([status, method, headers.authorization, proxy.asked.length]).toEqual([204, "GET", undefined, 1]);
  expect((await proxiedFetch("https://site.test", { redirect: "manual" })).status).toBe(303);
  await expect(proxiedFetch("https://site.test", { redirect: "error" })).rejects.toThrow(/redirect/);
});

test.each(["abort", "cancel"])("a body streams, and %s closes the server's connection", async (how) => {
  service.handle = ({ response }) => response.write("A start");
  const controller = new AbortController();
  const reader = (await proxiedFetch("https://site.test", { signal: controller.signal })).body.getReader();
  expect(Buffer.from((await reader.read()).value).toString()).toBe("A start");
  if (how === "abort") controller.abort();
  else await reader.cancel();
  await expect.poll(() => service.visits[0].closed).toBe(true);
});
