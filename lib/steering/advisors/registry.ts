import { z } from "zod";
import type { SettingLevel } from "@/lib/base/domain/request-record";
import type { AdvisorUse } from "@/lib/base/domain/steering";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { plugins } from "@/lib/steering/plugins";
import type { Advisor, ChainEntry } from "./advisor";
import { context } from "./built-in/context";
import { format } from "./built-in/format";
import { guard } from "./built-in/guard";
import { instructions } from "./built-in/instructions";
import { knowledge } from "./built-in/knowledge";
import { logger } from "./built-in/logger";
import { memory } from "./built-in/memory";

export const builtInAdvisors = [
  memory,
  instructions,
  knowledge,
  context,
  format,
  guard,
  logger,
] as unknown as Advisor[];

const MAX_PARAMS_LENGTH = 200_000;
const name = z.string().min(1).max(64);

export const advisorUses = z
  .array(
    z
      .union(
        [
          name.transform((name): AdvisorUse => ({ name })),
          z
            .strictObject({
              name,
              params: z.record(z.string(), z.unknown()).optional(),
              enabled: z.boolean().optional().describe("False switches off one that is on further up."),
            })
            .meta({ id: "AdvisorSetting" }),
        ],
        { error: "Give an advisor's name, or {name, params, enabled}" },
      )
      .meta({ id: "AdvisorUse" }),
  )
  .max(32)
  .refine((uses) => new Set(uses.map((use) => use.name)).size === uses.length, "An advisor is listed twice")
  .refine(
    (uses) => JSON.stringify(uses).length <= MAX_PARAMS_LENGTH,
    `At most ${MAX_PARAMS_LENGTH} characters of JSON`,
  );

export const allAdvisors = (): Advisor[] => [...builtInAdvisors, ...(plugins().advisors as unknown as Advisor[])];

export const findAdvisor = (name: string): Advisor | undefined => allAdvisors().find((each) => each.name === name);

export function requireAdvisor(name: string): Advisor {
  const advisor = findAdvisor(name);
  if (advisor) return advisor;
  const known = allAdvisors().map((each) => each.name);
  throw new ParlorError(
    "INVALID_PARAMETER",
    `There is no advisor "${name}" (there are ${known.join(", ")}). If it comes from a plugin, see whether that loaded.`,
  );
}

function paramsOf({ name, params = {} }: AdvisorUse): Record<string, unknown> {
  const parsed = requireAdvisor(name).paramsSchema?.safeParse(params);
  if (!parsed?.error) return parsed?.data ?? params;
  const { message, details } = invalidInput(parsed.error);
  throw new ParlorError("INVALID_PARAMETER", `The settings of the add-on "${name}" are wrong. ${message}`, details);
}

export function checkAdvisorUses(uses: AdvisorUse[] = []): void {
  for (const use of uses) if (use.enabled !== false || findAdvisor(use.name)) paramsOf(use);
}

function isAdminsGuard({ name, source }: ChainEntry): boolean {
  if (source !== "installation") return false;
  const advisor = findAdvisor(name);
  // An advisor that is missing, such as one whose plugin failed to load, may have been a guard.
  return !advisor || advisor.guard === true;
}

/**
 * Builds the advisor chain of one call. Each layer can add advisors, switch them off, or override the parameters of
 * earlier layers. A persona also moves the advisors that it names to the end, in its own order. None of that affects an
 * admin's guard: naming it again adds a second instance.
 */
export function chainOf(layers: [source: SettingLevel, uses: AdvisorUse[] | undefined][]): ChainEntry[] {
  let chain: ChainEntry[] = [];
  for (const [source, uses = []] of layers) {
    for (const { name, params, enabled = true } of uses) {
      const earlier = chain.find((link) => link.name === name && !isAdminsGuard(link));
      const isDisabledByRequest = !enabled && source === "request";
      if (isDisabledByRequest && chain.some((link) => link.name === name && isAdminsGuard(link)))
        throw new ParlorError(
          "FORBIDDEN",
          `An admin has switched on the advisor "${name}", and a request cannot switch it off.`,
        );
      if (!enabled || source === "persona") chain = chain.filter((link) => link !== earlier);
      if (!enabled) continue;
      const link = { name, source, params: { ...earlier?.params, ...params } };
      const keepsPosition = earlier && source !== "persona";
      chain = keepsPosition ? chain.with(chain.indexOf(earlier), link) : [...chain, link];
    }
  }
  return chain.map((link) => ({ ...link, params: paramsOf(link) }));
}
