import { isSmall } from "@/lib/models/model-traits";
import type { RunWork } from "@/lib/runs/run";
import type { Documents } from "@/lib/steering/advisors/advisor";
import type { History } from "./history";
import type { Call } from "./resolve-reply";

/** What the advisors of one step may read, and how they tell the reply of it. The code is loaded on first use. */
export function documentsOf(
  { signal, warnings, emit }: RunWork,
  { model, plan, via }: Call,
  { excerpted = [] }: History,
): Documents {
  const { collectionIds = [], chain } = plan;
  const user = { ...plan.user, via };
  const search: Documents["search"] = async (asked) =>
    (await import("@/lib/steering/collections/search-collections")).searchCollections(
      user,
      collectionIds,
      asked,
      signal,
      chain,
    );
  return {
    excerpted,
    search: collectionIds.length > 0 ? search : undefined,
    meaningOf: async (question) =>
      (await import("@/lib/steering/collections/embedder")).meaningOf(user, question, signal, chain),
    isForSmallModel: isSmall(model),
    cite: emit,
    warn: (warning) => void warnings.push(warning),
  };
}
