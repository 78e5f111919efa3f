import { gzipSync } from "node:zlib";
import { beforeEach, expect, test } from "vitest";
import { readSettings } from "@/lib/base/config/read-settings";
import { settingsSlot } from "@/lib/base/config/settings";
import { useService } from "@/testing/harness/use-service";
import { fetchOutbound } from "./outbound";
import { isPublicAddress } from "./private-address";

const allowed = useService();
const inner = useService();
beforeEach(() => settingsSlot.set(readSettings({ PARLOR_ALLOW_PRIVATE_URLS: new URL(allowed.url).host })));
const causeOf = (request) => fetchOutbound(request).catch((error) => error.details.cause);

test.each([
  ...["0.0.0.0", "10.1.2.3", "100.64.0.1", "127.0.0.1", "169.254.169.254", "172.16.0.1", "192.168.1.1", "198.18.0.1"],
  ...["224.0.0.1", "255.255.255.255", "::", "::1", "::ffff:10.0.0.1", "::127.0.0.1", "fe80::1", "fd00:ec2::254"],
  ...["fec0::1", "64:ff9b::a00:1", "2002:7f00:1::", "ff02::1", "nonsense"],
])("the address check alone refuses %s", (address) => expect(isPublicAddress(address)).toBe(false));

test.each(["8.8.8.8", "172.32.0.1", "2606:4700::1111", "::ffff:8.8.8.8", "64:ff9b::808:808"])(
  "the address check alone passes %s",
  (address) => expect(isPublicAddress(address)).toBe(true),
);

test.each(["127.0.0.1", "localhost", "127.1", "2130706433", "0x7f.0.0.1", "[::ffff:127.0.0.1]"])(
  "a loopback server is not reached as %s",
  async (host) =>
    expect([await causeOf({ url: inner.url.replace("127.0.0.1", host) }), inner.visits]).toEqual([
      "private-address",
      [],
    ]),
);

test.each([false, true])("a redirect to another private host is refused, trusted %s", async (trusted) => {
  allowed.handle = ({ send }) => send("", 302, { location: inner.url });
  expect([await causeOf({ url: allowed.url, trusted }), inner.visits]).toEqual(["private-address", []]);
});

test("headers do not follow a redirect to another origin", async () => {
  inner.handle = ({ send }) => send("", 307, { location: allowed.url });
  await fetchOutbound({ url: inner.url, trusted: true, headers: { "x-key": "secret" } });
  expect([inner.visits[0].headers["x-key"], allowed.visits[0].headers["x-key"]]).toEqual(["secret", undefined]);
});

test.each([
  ["redirects", ({ send }) => send("", 302, { location: "/again" })],
  ["scheme", ({ send }) => send("", 302, { location: "data:,text" })],
  ["too-large", ({ send }) => send(gzipSync(Buffer.alloc(6e6)), 200, { "content-encoding": "gzip" })],
  ["timeout", ({ response }) => response.write("A start")],
])("a server's answer is refused for: %s", async (cause, handle) => {
  allowed.handle = handle;
  expect(await causeOf({ url: allowed.url, timeoutMs: cause === "timeout" ? 100 : undefined })).toBe(cause);
});
