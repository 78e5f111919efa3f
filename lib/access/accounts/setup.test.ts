import { expect, test } from "vitest";
import { isLocalVisit } from "./setup";

test.each([
  [{}, { host: "localhost:3000" }, true],
  [{ host: "::1" }, { host: "[::1]:3000" }, true],
  [{ host: "0.0.0.0" }, { host: "localhost:3000" }, false],
  [{ publicUrl: "https://chat.example.com" }, { host: "localhost:3000" }, false],
  [{}, { host: "localhost.example.com" }, false],
  [{}, {}, false],
  [{}, { host: "127.0.0.1", "x-forwarded-for": "127.0.0.1" }, false],
  [{}, { host: "127.0.0.1", forwarded: "for=x" }, false],
  [{}, { host: "127.0.0.1", "x-real-ip": "x" }, false],
])("with the settings %j, a request with %j is local: %s", (settings, headers, local) => {
  expect(isLocalVisit({ host: "127.0.0.1", ...settings }, headers)).toBe(local);
});
