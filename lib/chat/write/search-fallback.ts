import type { ReplyConfig } from "@/lib/chat/resolve/resolve-reply";
import type { Model } from "@/lib/models/model";
import { refusesSearch, rememberSearchRefusal } from "@/lib/models/providers/search-support";
import { refusesTools, rememberToolRefusal } from "@/lib/models/providers/tool-support";
import { isRefusal } from "@/lib/models/transport/provider-failure";
import { SEARCH_TOOL } from "@/lib/steering/tools/web/search-setting";
import { SEARCH_HINT } from "../resolve/choose-search";

/** Whether a provider has refused the way in which this reply searches. */
export function isSearchRefused({ search }: ReplyConfig, error: unknown): boolean {
  if (!isRefusal(error)) return false;
  if (search === "provider") return refusesSearch(error.message);
  return search === "tool" && refusesTools(error.message);
}

/** Makes the reply search first instead. It changes `config` in place, because a reply that pauses stores that object. */
export function searchFirstInstead(model: Model, config: ReplyConfig): void {
  if (config.search === "provider") rememberSearchRefusal(model);
  else rememberToolRefusal(model);
  config.search = "first";
  config.tools = config.tools.filter(({ name }) => name !== SEARCH_TOOL);
  config.system = config.system.filter(({ text }) => text !== SEARCH_HINT);
}
