import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "@/testing/harness/programs";

/** The rules that a tree of these files breaks. A file that is only named exports a type and a value. */
function brokenRules(files) {
  const root = temporaryFolder();
  const tsconfig = JSON.stringify({ compilerOptions: { baseUrl: ".", paths: { "@/*": ["./*"] } } });
  writeFileSync(join(root, "tsconfig.json"), tsconfig);
  for (const [path, imports] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${imports}\nexport type Shape = 1;\nexport const value = 1;`);
  }
  const args = ["--config", resolve(".dependency-cruiser.js"), "--output-type", "json", "."];
  const { stdout } = spawnSync(resolve("node_modules/.bin/depcruise"), args, { cwd: root, encoding: "utf8" });
  return JSON.parse(stdout).summary.violations.map(({ rule, from }) => `${from}: ${rule.name}`);
}

test("the layer check refuses each kind of wrong import, and no right one", () => {
  const broken = brokenRules({
    "lib/chat/top.ts": 'import { value as below } from "@/lib/base/bottom";',
    "lib/base/bottom.ts": "",
    "lib/runs/static.ts": 'import { value as above } from "@/lib/chat/top";',
    "lib/runs/type.ts": 'import type { Shape as Above } from "@/lib/chat/top";',
    "lib/runs/dynamic.ts": 'await import("@/lib/chat/top");',
    "lib/models/ping.ts": 'import type { Shape as Pong } from "./pong";',
    "lib/models/pong.ts": 'await import("./ping");',
    "lib/features/left/out.ts": 'import "../right/in";',
    "lib/features/left/in.ts": "",
    "lib/features/right/out.ts": 'import "../left/in";',
    "lib/features/right/in.ts": "",
    "lib/stray/file.ts": 'import "@/lib/base/bottom";',
    "components/screens/types.ts": 'import type { Shape as Server } from "@/lib/chat/top";',
    "components/screens/code.ts": 'import { value as server } from "@/lib/chat/top";',
    "components/kit/upward.ts": 'import "../screens/types";',
    "db/types.ts": 'import type { Shape as Domain } from "@/lib/base/bottom";',
    "db/code.ts": 'import { value as domain } from "@/lib/base/bottom";',
  });
  expect(broken.sort()).toEqual([
    "components/kit/upward.ts: components-kit-imports-upward",
    "components/screens/code.ts: component-imports-the-server",
    "db/code.ts: db-imports-code",
    "lib/features/left: folders-in-a-cycle",
    "lib/features/right: folders-in-a-cycle",
    "lib/models/ping.ts: files-in-a-cycle",
    "lib/runs/dynamic.ts: lib-runs-imports-upward",
    "lib/runs/static.ts: lib-runs-imports-upward",
    "lib/runs/type.ts: lib-runs-imports-upward",
    "lib/stray/file.ts: lib-file-in-no-layer",
  ]);
});
