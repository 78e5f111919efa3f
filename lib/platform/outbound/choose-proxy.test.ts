import { afterAll, expect, test } from "vitest";
import { readSettings } from "@/lib/base/config/read-settings";
import { settingsSlot } from "@/lib/base/config/settings";
import { chooseProxy } from "./choose-proxy";
import { proxyVariables } from "./proxy-variables";

afterAll(() => settingsSlot.set(readSettings()));

function chosen(url, ...sources) {
  settingsSlot.set(readSettings(...sources));
  return chooseProxy(new URL(url));
}

test("each scheme has its own variable", () => {
  const both = { HTTPS_PROXY: "secure.test", HTTP_PROXY: "plain.test" };
  const variables = ["https", "wss", "http", "ws"].map((scheme) => chosen(`${scheme}://a.test`, both).variable);
  expect(variables).toEqual(["HTTPS_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "HTTP_PROXY"]);
  expect(chosen("https://a.test", { HTTP_PROXY: "plain.test" })).toBeUndefined();
});

test("the environment outranks .env in either case, and within one of them the lower case wins", () => {
  expect(chosen("https://a.test", { HTTPS_PROXY: "one" }, { https_proxy: "two" }).origin).toBe("http://one");
  expect(chosen("https://a.test", { HTTPS_PROXY: "one", https_proxy: "two" }).origin).toBe("http://two");
  expect(chosen("https://a.test", { HTTPS_PROXY: "" }, { HTTPS_PROXY: "two" }).origin).toBe("http://two");
});

test.each([
  ["proxy.test:3128", "http://proxy.test:3128", undefined],
  ['"HTTPS://proxy.test/"', "https://proxy.test", undefined],
  ["[fd00::1]:8080", "http://[fd00::1]:8080", undefined],
  ["ada:p%40ss@proxy.test:1", "http://proxy.test:1", { user: "ada", password: "p@ss" }],
  ["http://corp\\ada:12/#@:%@proxy.test", "http://proxy.test", { user: "corp\\ada", password: "12/#@:%" }],
])("the proxy %s is understood", (value, origin, credentials) => {
  expect(chosen("https://a.test", { HTTPS_PROXY: value })).toEqual({ variable: "HTTPS_PROXY", origin, credentials });
});

test.each([
  ["socks5h://ada:hunter2@proxy.test:1080", "names a SOCKS proxy"],
  ["ftp://ada:hunter2@proxy.test", "is not a proxy's address"],
  ["http://ada:hunter2", "is not a proxy's address"],
  ["http://proxy.test/proxy.pac", "is not a proxy's address"],
  ["two words", "is not a proxy's address"],
])("https_proxy=%s stops only the requests that would use it", (value, problem) => {
  expect(chosen("https://localhost", { https_proxy: value })).toBeUndefined();
  expect(() => chooseProxy(new URL("https://a.test"))).toThrow(new RegExp(`^https_proxy ${problem}(?!.*hunter2)`));
});

test.each(["localhost", "LOCALHOST.", "app.localhost", "127.9.9.9", "127.1", "[::1]", "[::ffff:127.0.0.1]", "0.0.0.0"])(
  "%s never goes through a proxy",
  (host) => expect(chosen(`http://${host}:8080`, { HTTP_PROXY: "proxy.test" })).toBeUndefined(),
);

test.each([
  ["corp.test", "corp.test", true],
  ["corp.test", "wiki.corp.test.", true],
  ["corp.test", "notcorp.test", false],
  [".CORP.test", "corp.test", true],
  ["*.corp.test", "wiki.corp.test", true],
  ["bücher.test", "bücher.test", true],
  ["a.test, corp.test:443", "corp.test", true],
  ["corp.test:8443", "corp.test", false],
  ["corp.test:8443", "corp.test:8443", true],
  ["*", "corp.test", true],
  ["10.0.0.5", "10.0.0.5", true],
  ["0.5", "10.0.0.5", false],
  ["10.0.0.5:80", "10.0.0.5", false],
  ["10.0.0.0/8", "10.2.3.4", true],
  ["10.0.0.0/8", "172.16.0.1", false],
  ["10.0.0.0/8", "[fd00::1]", false],
  ["fd00::/8", "[fd00::1]", true],
  ["fd00:0::1", "[fd00::1]", true],
  ["[fd00::1]:443", "[fd00::1]", true],
  ["10.0.0.0/99,.,<local>,:", "10.0.0.1", false],
  ["10.0.0.0/99,.,<local>,:", "corp.test", false],
])("with no_proxy=%s, %s is reached directly: %s", (list, host, isDirect) => {
  expect(!chosen(`https://${host}`, { HTTPS_PROXY: "proxy.test", no_proxy: list })).toBe(isDirect);
});

test("npm is handed a full URL in both cases, with loopback exempt, and nothing where no proxy is set", () => {
  settingsSlot.set(readSettings({ HTTPS_PROXY: "ada:a/b@proxy.test:1", NO_PROXY: "corp.test" }));
  const url = "http://ada:a%2Fb@proxy.test:1";
  const exempt = "corp.test,localhost,127.0.0.1,[::1]";
  expect(proxyVariables()).toEqual({ HTTPS_PROXY: url, https_proxy: url, NO_PROXY: exempt, no_proxy: exempt });
  settingsSlot.set(readSettings());
  expect(proxyVariables()).toEqual({});
});
