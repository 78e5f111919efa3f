import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Program, temporaryFolder } from "@/testing/harness/programs";

test("npm run audit asks about all that ships, and about no tool for testing", async () => {
  const asked = [];
  const registry = createServer(async (request, response) => {
    asked.push(...Object.keys(JSON.parse(gunzipSync(await buffer(request)))));
    response.end("{}");
  }).listen(0, "127.0.0.1");
  await once(registry, "listening");
  const env = {
    PATH: process.env.PATH,
    HOME: temporaryFolder(),
    npm_config_registry: `http://127.0.0.1:${registry.address().port}`,
    npm_config_update_notifier: "false",
  };
  await new Program("npm", ["run", "audit"], { env }).output().finally(() => registry.close());
  expect(asked).toEqual(expect.arrayContaining(["next", "react", "dompurify", "better-sqlite3", "node-llama-cpp"]));
  expect(asked.filter((name) => ["vitest", "eslint", "playwright-core"].includes(name))).toEqual([]);
});

test("the build's libraries bring no tool for testing along", () => {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const tools = ["vitest", "eslint", "playwright-core", "drizzle-kit", "jsdom", "@electric-sql/pglite"];
  expect(tools.filter((name) => !packages[`node_modules/${name}`].dev)).toEqual([]);
});

test("no workspace's library is installed out of the source's reach", () => {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  expect(Object.keys(packages).filter((path) => /^(bundled|scripts)\/.*node_modules/.test(path))).toEqual([]);
});
