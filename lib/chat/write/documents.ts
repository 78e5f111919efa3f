import { quotedPages, webNumbersIn } from "@/lib/base/message/source-numbers";
import { isSmall } from "@/lib/models/model-traits";
import type { Documents } from "@/lib/steering/advisors/advisor";
import type { Writing } from "./writing";

/** Builds the advisors' `Documents` for one step. The search and embedding code is imported on first use. */
export function documentsOf({ run, resolved, history, emit }: Writing): Documents {
  const { signal, warnings } = run;
  const { model, config, via } = resolved;
  const { excerpted = [], project: { searched = [], sources = [] } = {} } = history;
  const { collectionIds = [], chain } = config;
  const user = { ...config.user, via };
  const search: Documents["search"] = async (asked) =>
    (await import("@/lib/steering/collections/search-collections")).searchCollections(
      user,
      collectionIds,
      asked,
      signal,
      chain,
    );
  const loadSearch = () => import("@/lib/steering/collections/search-project");
  let loose: Documents["searchAmong"] | undefined;
  const searchAmong: Documents["searchAmong"] = async (files, asked) => {
    loose ??= (await loadSearch()).looseSearch(user, signal, chain);
    return loose(files, asked);
  };
  const searchProject: Documents["search"] = async (asked) =>
    (await loadSearch()).searchProjectFiles(searchAmong, searched, asked);
  return {
    excerpted,
    searchAmong,
    search: collectionIds.length > 0 ? search : undefined,
    projectId: config.project?.id,
    searchProject: searched.length > 0 ? searchProject : undefined,
    meaningOf: async (question) =>
      (await import("@/lib/steering/collections/embedder")).meaningOf(user, question, signal, chain),
    isForSmallModel: isSmall(model),
    firstNumber() {
      const pages = [...quotedPages(history.messages).keys(), ...webNumbersIn(run.log.since(0)).values()];
      return Math.max(sources.length, ...pages) + 1;
    },
    cite: emit,
    warn(warning) {
      if (!warnings.some(({ message }) => message === warning.message)) warnings.push(warning);
    },
  };
}
