import type { z } from "zod";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { webSearch } from "./built-in/web-search";
import { changeOnlineSetting, readOnlineSettings } from "./online-settings";
import { searchWith } from "./web/search-web";
import type { SearchService, ServiceName } from "./web/search-services";
import {
  changeStoredSearch,
  draftService,
  readStoredSearch,
  savedService,
  SEARCH_TOOL,
  type searchSettingInput,
  storedFormOf,
} from "./web/search-setting";

type Input = z.infer<typeof searchSettingInput>;

export interface SearchSetting {
  /** Null if none is switched on. */
  service: ServiceName | null;
  baseUrl: string | null;
  always: boolean;
}

const TEST_QUERY = "weather";

/** Undefined if none is set up, or it is switched off. */
export async function findSearchService(): Promise<SearchService | undefined> {
  const { enabled, urls } = (await readOnlineSettings())(webSearch);
  return enabled ? savedService(urls.baseUrl) : undefined;
}

export async function readSearchSetting(actor: Actor): Promise<SearchSetting> {
  requireAdmin(actor);
  const [service, { always = false }] = await Promise.all([findSearchService(), readStoredSearch()]);
  return { service: service?.name ?? null, baseUrl: service?.baseUrl ?? null, always };
}

export async function saveSearchSetting(actor: Actor, input: Input): Promise<SearchSetting> {
  requireAdmin(actor);
  const service = await draftService(input);
  await changeStoredSearch({ keyed: storedFormOf(service), always: input.always });
  const baseUrl = service.name === "searxng" ? service.baseUrl : null;
  await changeOnlineSetting(actor, SEARCH_TOOL, { enabled: true, urls: { baseUrl } });
  return readSearchSetting(actor);
}

export async function removeSearchSetting(actor: Actor): Promise<void> {
  await changeOnlineSetting(actor, SEARCH_TOOL, { enabled: false, urls: { baseUrl: null } });
  await changeStoredSearch({ keyed: undefined, always: undefined });
}

/** Makes one real search, and saves nothing. */
export async function testSearchSetting(actor: Actor, input: Input, signal: AbortSignal): Promise<{ results: number }> {
  requireAdmin(actor);
  return { results: (await searchWith(await draftService(input), TEST_QUERY, { owner: actor, signal })).length };
}
