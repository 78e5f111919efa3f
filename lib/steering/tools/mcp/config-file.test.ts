import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { temporaryFolder } from "@/testing/harness/programs";
import { readMcpConfig } from "./config-file";

const path = join(temporaryFolder(), "mcp.json");
const read = (text) => (writeFileSync(path, text), readMcpConfig(path));

test("a file with comments and variables is read, and its programs start beside it", async () => {
  vi.stubEnv("A_TOKEN", "secret");
  const entries = await read(`{ // mine
"mcpServers": { "a": { "command": "node", "env": { "T": "\${env:A_TOKEN}" }, }, "b": { "command": "\${NOT_SET_ANYWHERE}" } } }`);
  expect(entries).toMatchObject([
    { target: { env: { T: "secret" }, cwd: dirname(path) } },
    { problem: expect.stringContaining("NOT_SET_ANYWHERE") },
  ]);
});

test("a slip is refused with its line", async () => {
  await expect(read('{\n"mcpServers": {\n"a" 1 } }')).rejects.toThrow(/line 3: a colon/);
});
