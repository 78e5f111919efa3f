import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "@/testing/harness/programs";
import { ollamaBaseUrl } from "./ollama-host";
import { readEnvFile, readSettings } from "./read-settings";

test("flags outrank the environment, which outranks .env, and an empty value counts as none", () => {
  expect(readSettings({ PORT: "1" }, { PORT: "2", HOST: "" }, { PORT: "3", HOST: "::1" })).toMatchObject({
    port: 1,
    host: "::1",
  });
});

test.each([
  ["PORT", "eighty"],
  ["PORT", "70000"],
  ["HOST", "http://x"],
  ["PARLOR_URL", "chat.example.com"],
  ["PARLOR_MODEL", "gpt-4o"],
  ["DATABASE_URL", "mysql://user:hunter2@host/db"],
  ["REDIS_URL", "host:6379"],
  ["PARLOR_SECRET", "hunter2"],
  ["OPENAI_API_KEY", "hunter2 hunter2"],
])("%s=%s is refused by name, with no secret repeated", (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(new RegExp(`^${name} must be (?!.*hunter2).*\\.$`));
});

test.each([
  ["PARLOR_MAX_FILE_MB", 500],
  ["PARLOR_TASKS_AT_ONCE", 50],
])("%s may be %d, and four times that is refused with the limit", (name, limit) => {
  expect(() => readSettings({ [name]: String(limit) })).not.toThrow();
  expect(() => readSettings({ [name]: String(limit * 4) })).toThrow(new RegExp(`^${name} must be .*\\b${limit}\\b`));
});

test("a secret may have 16 characters, and one of 15 is refused with that limit", () => {
  expect(() => readSettings({ PARLOR_SECRET: "s".repeat(16) })).not.toThrow();
  expect(() => readSettings({ PARLOR_SECRET: "s".repeat(15) })).toThrow(/at least 16 characters/);
});

test.each([
  ["0.0.0.0", "http://127.0.0.1:11434"],
  [":8000", "http://127.0.0.1:8000"],
  ["box", "http://box:11434"],
  ["http://box", "http://box"],
  ["https://box:8443/ollama/", "https://box:8443/ollama"],
  ["::1", "http://[::1]:11434"],
  ["[::]:9", "http://[::1]:9"],
  ['"box:1"', "http://box:1"],
])("OLLAMA_HOST=%s means %s", (value, url) => expect(ollamaBaseUrl(value)).toBe(url));

const text = "PORT=4000\r\n# a note\r\nexport PARLOR_DATA_DIR='/données'\r\n";
test.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
  ["UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(text, "latin1")],
])("a .env saved as %s is read alike", (_name, bytes) => {
  const file = join(temporaryFolder(), ".env");
  writeFileSync(file, bytes);
  expect({ ...readEnvFile(file) }).toEqual({ PORT: "4000", PARLOR_DATA_DIR: "/données" });
});
