import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { validatorOf } from "@/lib/models/json-schema/validator-of";
import type { Plugins } from "@/lib/steering/plugins";
import { ownToolName } from "@/lib/steering/tools/tool-input";

const LOAD_MS = 10_000;

const callable = z.custom((value) => typeof value === "function", "It must be a function");
const hook = callable.optional();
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
  tools: z
    .array(
      z.object({
        name: ownToolName,
        description: z.string(),
        parameters: z.looseObject({ type: z.literal("object") }),
        approval: z.enum(["ask", "always"]).optional(),
        timeoutMs: z.int().min(1).max(3_600_000).optional(),
        direct: z.boolean().optional(),
        failsRun: z.boolean().optional(),
        run: callable,
        toModel: hook,
      }),
    )
    .optional(),
});

type Exports = Omit<Plugins, "problems">;

async function readModule(path: string): Promise<Exports> {
  const loaded = (await withTimeout(
    LOAD_MS,
    () => new Error(`it did not load within ${LOAD_MS / 1000} s`),
    () => import(pathToFileURL(path).href),
  )) as Partial<Exports> & { default?: Partial<Exports> };
  const { advisors, tools } = { ...loaded.default, ...loaded };
  const { error } = exportsSchema.safeParse({ advisors, tools });
  if (error) throw invalidInput(error);
  if (!advisors && !tools) throw new Error('it exports no "advisors" and no "tools"');
  for (const { name, parameters } of tools ?? []) await validatorOf(parameters, `the schema of ${name}`);
  return { advisors: advisors ?? [], tools: tools ?? [] };
}

/**
 * Loads each module in the plugins folder. A broken module is skipped entirely and reported in `problems`. `taken`
 * holds the names of the built-in advisors and tools, which no plugin may reuse.
 */
export async function loadPlugins(
  folder: string | undefined,
  taken: Record<keyof Exports, string[]>,
): Promise<Plugins> {
  const plugins: Plugins = { advisors: [], tools: [], problems: [] };
  if (!folder) return plugins;
  const files = await readdir(folder).catch(({ code }: NodeJS.ErrnoException) => {
    throw new ParlorError("INVALID_PARAMETER", `PARLOR_PLUGINS must be a folder, and ${folder} is not one (${code}).`);
  });
  for (const file of files.filter((file) => /^[^._].*(?<!\.d)\.[cm]?[jt]s$/i.test(file)).sort()) {
    try {
      const exported = await readModule(join(folder, file));
      for (const kind of ["advisors", "tools"] as const) {
        const names = [...taken[kind], ...[...plugins[kind], ...exported[kind]].map(({ name }) => name)];
        const duplicate = names.find((name, index) => names.indexOf(name) !== index);
        if (duplicate) throw new Error(`the name "${duplicate}" is taken`);
      }
      plugins.advisors.push(...exported.advisors);
      plugins.tools.push(...exported.tools);
    } catch (error) {
      const reason = String((error as Error | undefined)?.message ?? error).replace(/\.$/, "");
      plugins.problems.push(`The plugin ${file} is broken and was left out: ${reason}.`);
    }
  }
  return plugins;
}
