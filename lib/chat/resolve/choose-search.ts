import { readPolicy } from "@/lib/access/admission";
import { allows } from "@/lib/base/domain/allowances";
import type { SettingLevel } from "@/lib/base/domain/request-record";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import type { Model } from "@/lib/models/model";
import { isSmall } from "@/lib/models/model-traits";
import { providerSearches } from "@/lib/models/providers/search-support";
import { callsTools } from "@/lib/models/providers/tool-support";
import type { Owner } from "@/lib/platform/actor";
import { readPermissions } from "@/lib/steering/tools/permissions";
import { findSearchService } from "@/lib/steering/tools/web-search-setup";
import { readStoredSearch, SEARCH_TOOL } from "@/lib/steering/tools/web/search-setting";

/** Who searches: the model's provider, the model through Parlor's tool, or Parlor before it calls the model. */
export type SearchMode = "provider" | "tool" | "first";

const OBSTACLES = {
  workspace: "This workspace may not search the web.",
  permission: "You have set Web search to Never, in Settings, Tools.",
  service: "This model needs a search service to search the web. An admin can add one in Settings, Web search.",
};

/** Either how a reply would search the web, or why it cannot. */
export interface SearchChoice {
  mode?: SearchMode;
  obstacle?: keyof typeof OBSTACLES;
}

export async function chooseSearch(actor: Owner, model: Model, hasSchema: boolean): Promise<SearchChoice> {
  const [policy, permissionOf, service, { always }] = await Promise.all([
    readPolicy(actor),
    readPermissions(actor),
    findSearchService(),
    readStoredSearch(),
  ]);
  if (!allows(policy.tools, SEARCH_TOOL)) return { obstacle: "workspace" };
  if (permissionOf({ name: SEARCH_TOOL, source: "built-in" }) === "never") return { obstacle: "permission" };
  // Tools and a provider's search both rule out the provider's own enforcement of a schema.
  if (providerSearches(model) && !hasSchema && !(service && always)) return { mode: "provider" };
  if (!service) return { obstacle: "service" };
  return { mode: callsTools(model) === false || isSmall(model) || hasSchema ? "first" : "tool" };
}

export const SEARCH_HINT = `The user has switched on web search. Call ${SEARCH_TOOL} before you answer any question of fact, with a query that stands on its own.`;

export interface ResolvedSearch {
  mode?: SearchMode;
  /** The layer of settings that decided. */
  source: SettingLevel;
  warnings: Warning[];
}

/** Follows the first layer that says whether to search. If the request wants a search that cannot be had, that is an error. */
export async function resolveSearch(
  actor: Owner,
  model: Model,
  layers: [SettingLevel, boolean | undefined][],
  hasSchema: boolean,
): Promise<ResolvedSearch> {
  const [source, isWanted] = layers.find(([, value]) => value !== undefined) ?? ["installation", false];
  if (!isWanted) return { source, warnings: [] };
  const { mode, obstacle } = await chooseSearch(actor, model, hasSchema);
  if (!obstacle) return { mode, source, warnings: [] };
  const problem = OBSTACLES[obstacle];
  if (source === "request") throw new ParlorError("FEATURE_NOT_AVAILABLE", problem, { cause: "web-search" });
  return { source, warnings: [{ code: "SEARCH_UNAVAILABLE", message: `The web was not searched. ${problem}` }] };
}
