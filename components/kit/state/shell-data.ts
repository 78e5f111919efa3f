import type { QueryClient } from "@tanstack/react-query";
import type { Answer } from "@/components/kit/api/routes";
import { keyOf, useApi } from "@/components/kit/api/use-api";
import { type ItemOf, type Pages, pagesKeyOf, usePages } from "@/components/kit/api/use-pages";
import { MAX_PINNED, RECENT_PAGE_SIZE } from "@/lib/conversations/limits";
import type { FirstScreen } from "./first-screen";
import { useShell } from "./shell-context";

// What the shell reads for every page. The server sends it along with the first screen.

export type Catalog = Omit<Answer<"GET /v1/models">, "items"> & { models: Answer<"GET /v1/models">["items"] };

const RECENT = { query: { pinned: false, limit: RECENT_PAGE_SIZE } } as const;
const BRIEF = { query: { brief: true } } as const;
const PINNED = { query: { pinned: true, limit: MAX_PINNED } } as const;

/**
 * Seeds the query cache with the first screen. The entries are never evicted, because the sidebar remounts when it
 * becomes a drawer.
 */
export function seedShellData(client: QueryClient, { recent, pinned, folders, catalog }: FirstScreen): void {
  const seeds: [unknown[], unknown][] = [
    [pagesKeyOf("GET /v1/conversations", RECENT), { pages: [recent], pageParams: [""] }],
    [keyOf("GET /v1/conversations", PINNED), pinned],
    [keyOf("GET /v1/folders", BRIEF), folders],
    [keyOf("GET /v1/models"), catalog],
  ];
  for (const [key, data] of seeds) {
    client.setQueryDefaults(key, { gcTime: Infinity });
    client.setQueryData(key, data);
  }
}

// `useApi` and `usePages` have no value before hydration, so the hooks below fall back to the first screen's data.

export function useRecentChats(): Pages<ListedChat> {
  const { recent } = useShell().first;
  const pages = usePages("GET /v1/conversations", RECENT);
  return pages.value ? pages : { ...pages, value: recent.items, showMore: undefined };
}

export function usePinnedChats(): ListedChat[] {
  const { pinned } = useShell().first;
  return (useApi("GET /v1/conversations", PINNED).value ?? pinned).items;
}

export function useFolders(): FirstScreen["folders"]["items"] {
  const { folders } = useShell().first;
  return (useApi("GET /v1/folders", BRIEF).value ?? folders).items;
}

/** The models that the user may pick. Empty until the server has answered. */
export function useCatalog(): Partial<Catalog> {
  const { catalog } = useShell().first;
  const { value = catalog } = useApi("GET /v1/models");
  return { ...value, models: value?.items };
}

export type ListedChat = ItemOf<"GET /v1/conversations">;
