import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ApiClient } from "@/testing/harness/api-client";
import { copyOfCheckout } from "@/testing/harness/checkout";
import { Parlor } from "@/testing/harness/parlor";
import { Program } from "@/testing/harness/programs";

/** Turbopack follows no link out of its project, so the libraries are copied: as hard links where that can be done. */
function addLibraries(folder) {
  const target = join(folder, "node_modules");
  const { status } = spawnSync("cp", ["-al", "node_modules", target]);
  if (status !== 0) {
    rmSync(target, { recursive: true, force: true });
    cpSync("node_modules", target, { recursive: true, verbatimSymlinks: true });
  }
  rmSync(join(target, ".cache"), { recursive: true, force: true });
}

test("a checkout serves from the source through edits, with no build", async () => {
  const cwd = copyOfCheckout();
  addLibraries(cwd);
  const parlor = await Parlor.create({ PARLOR_MODEL: "demo/scripted" });
  const api = new ApiClient(parlor.url, (await parlor.client()).key);
  const server = new Program(process.execPath, ["scripts/dev.js"], {
    cwd,
    env: { PATH: process.env.PATH, ...parlor.settings },
  });
  await server.printed(/token=\S+\n/);
  const signedIn = await fetch(/http\S+token=\S+/.exec(server.stdout)[0], { redirect: "manual" });
  const cookie = signedIn.headers.getSetCookie()[0].split(";")[0];
  const page = async () => (await fetch(parlor.url, { headers: { cookie } })).text();
  const edit = (file, old, text) =>
    writeFileSync(join(cwd, file), readFileSync(join(cwd, file), "utf8").replace(old, text));

  // A task is done by the backend's copy of lib/, and a plain call by Next's.
  async function replies() {
    const input = { prompt: "table" };
    const { taskId } = await api.ok("POST", "/tasks", { type: "generate", input });
    await expect.poll(async () => (await api.ok("GET", `/tasks/${taskId}/status`)).status).toBe("completed");
    const { result } = await api.ok("GET", `/tasks/${taskId}/result`);
    return [result.content, (await api.ok("POST", "/generate", input)).content];
  }

  expect(await page()).toContain("<textarea");
  edit("components/shell/sidebar.tsx", '{translate("app.name")}', "Edited brand");
  await expect.poll(page).toContain("Edited brand");

  expect(await replies()).toEqual([expect.stringContaining("Mars"), expect.stringContaining("Mars")]);
  edit("lib/models/protocols/demo.ts", "| Mars |", "| Pluto |");
  await server.printed(/has been reloaded/);
  await expect.poll(replies).toEqual([expect.stringContaining("Pluto"), expect.stringContaining("Pluto")]);

  expect(await server.stop("SIGINT")).toBe(0);
  expect(existsSync(join(cwd, "dist"))).toBe(false);
});
