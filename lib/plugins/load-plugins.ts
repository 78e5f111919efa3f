import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { invalidInput } from "@/lib/errors/invalid-input";
import { ParlorError } from "@/lib/errors/parlor-error";
import { within } from "@/lib/process/within";
import type { Advisor } from "./plugin";
import type { Plugins } from "./plugins";

const LOAD_MS = 10_000;

const hook = z.custom((value) => typeof value === "function", "It must be a function").optional();
const name = z.string().regex(/^[\w-]{1,64}$/, "Use up to 64 letters, digits, underscores and hyphens");

const exportsSchema = z.object({
  advisors: z
    .array(
      z
        .object({ name, description: z.string().optional(), check: hook, before: hook, stream: hook, after: hook })
        .refine(({ check, before, stream, after }) => check ?? before ?? stream ?? after, {
          error: "Give it at least one of check, before, stream and after",
        }),
    )
    .optional(),
});

async function readModule(path: string): Promise<{ advisors: Advisor[] }> {
  const loaded = (await within(
    LOAD_MS,
    () => new Error(`it did not load within ${LOAD_MS / 1000} s`),
    () => import(pathToFileURL(path).href),
  )) as { advisors?: Advisor[]; default?: { advisors?: Advisor[] } };
  const { advisors } = { ...loaded.default, ...loaded };
  const { error } = exportsSchema.safeParse({ advisors });
  if (error) throw invalidInput(error);
  if (!advisors) throw new Error('it exports no "advisors"');
  return { advisors };
}

/** Loads each module of the operator's folder. A broken one is left out whole, and named. */
export async function loadPlugins(folder: string | undefined, taken: { advisors: string[] }): Promise<Plugins> {
  const plugins: Plugins = { advisors: [], problems: [] };
  if (!folder) return plugins;
  const files = await readdir(folder).catch(({ code }: NodeJS.ErrnoException) => {
    throw new ParlorError("INVALID_PARAMETER", `PARLOR_PLUGINS must be a folder, and ${folder} is not one (${code}).`);
  });
  for (const file of files.filter((file) => /^[^._].*(?<!\.d)\.[cm]?[jt]s$/i.test(file)).sort()) {
    try {
      const { advisors } = await readModule(join(folder, file));
      const names = [...taken.advisors, ...[...plugins.advisors, ...advisors].map(({ name }) => name)];
      const twice = names.find((name, index) => names.indexOf(name) !== index);
      if (twice) throw new Error(`the name "${twice}" is taken`);
      plugins.advisors.push(...advisors);
    } catch (error) {
      const reason = String((error as Error | undefined)?.message ?? error).replace(/\.$/, "");
      plugins.problems.push(`The plugin ${file} is broken and was left out: ${reason}.`);
    }
  }
  return plugins;
}
