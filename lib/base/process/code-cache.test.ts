import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../../testing/harness/programs.ts";

function install() {
  const home = realpathSync(temporaryFolder());
  const root = join(home, "web");
  const cache = join(home, "cache");
  mkdirSync(root);
  const write = (name, source) => writeFileSync(join(root, name), source);
  write("main.js", 'module.exports = () => require("./word")() + require("./script");');
  write("word.js", 'module.exports = () => "one"; // ends in a comment');
  write("script.js", '#!/usr/bin/env node\nmodule.exports = "!";');
  const program = `
    require(${JSON.stringify(join(import.meta.dirname, "code-cache.ts"))}).cacheCode(...process.argv.slice(1), 0);
    process.stdout.write(require(process.argv[1] + "/main.js")());
    setTimeout(() => {}, 20);`;
  const flags = ["--experimental-strip-types", "--no-warnings", "-e", program];
  const start = () => execFileSync(process.execPath, [...flags, root, cache], { encoding: "utf8" });
  const files = () => readdirSync(cache).map((name) => join(cache, name));
  return { cache, write, start, files };
}

test("a second start takes the saved code, and saves nothing", () => {
  const { start, files } = install();
  const times = () => files().map((file) => statSync(file).mtimeMs);
  const first = [start(), times()];
  expect([first[0], files().length]).toEqual(["one!", 3]);
  expect([start(), times()]).toEqual(first);
});

test("code is not taken for a source that has changed and kept its length", () => {
  const { start, write } = install();
  start();
  write("word.js", 'module.exports = () => "two"; // ends in a comment');
  expect(start()).toBe("two!");
});

test.each([
  ["damaged", (bytes) => bytes.fill(255, 40, bytes.length - 8)],
  ["cut short", (bytes) => bytes.subarray(0, 2)],
])("a cache that is %s is written anew", (_, damage) => {
  const { start, files } = install();
  start();
  const damaged = files().map((file) => damage(readFileSync(file)));
  files().forEach((file, index) => writeFileSync(file, damaged[index]));
  expect(start()).toBe("one!");
  expect(files().map((file, index) => readFileSync(file).equals(damaged[index]))).toEqual([false, false, false]);
});

test("a cache that cannot be written does no harm", () => {
  const { cache, start } = install();
  writeFileSync(cache, "");
  expect([start(), start()]).toEqual(["one!", "one!"]);
});
