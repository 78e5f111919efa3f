import fc from "fast-check";
import { afterAll, afterEach, expect } from "vitest";
import { breachOf } from "../checks/contract.ts";
import { watchers } from "./api-client.ts";
import { cleanUp } from "./programs.ts";

fc.configureGlobal({ seed: 20_261_221 });
afterAll(cleanUp);

// Whatever the API answers in any test must be as docs/openapi.json says.
const breaches = new Set<string | undefined>();
const watcher: (typeof watchers)[number] = (method, response, value) =>
  response.url && breaches.add(breachOf(method, response, value));
watchers.push(watcher);
afterAll(() => void watchers.splice(watchers.indexOf(watcher), 1));
afterEach(() => {
  const found = [...breaches].filter(Boolean);
  breaches.clear();
  if (found.length > 0) expect.fail(found.join("\n"));
});
