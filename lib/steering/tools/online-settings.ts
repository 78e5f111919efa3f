import { z } from "zod";
import { notFound, ParlorError } from "@/lib/base/errors/parlor-error";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { baseUrlInput } from "@/lib/platform/outbound/header-input";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { withChanges } from "@/lib/platform/storage/with-changes";
import { onlineTools } from "./built-in";
import type { OnlineTool } from "./tool";
import { changeStoredSearch, readStoredSearch, SEARCH_TOOL } from "./web/search-setting";

interface OnlineSetting {
  enabled: boolean;
  urls: Record<string, string>;
}

export const onlineInput = z.strictObject({
  enabled: z.boolean().optional(),
  urls: z.record(z.string(), baseUrlInput.nullable()).optional().describe("Null brings back the service's own."),
});

const parse = (stored: string | undefined): Record<string, OnlineSetting | undefined> =>
  JSON.parse(stored || "{}") as Record<string, OnlineSetting>;

export async function readOnlineSettings(): Promise<(tool: OnlineTool) => OnlineSetting> {
  const all = parse(await readValue("onlineTools"));
  return ({ name, urls }) => ({ enabled: all[name]?.enabled ?? false, urls: { ...urls, ...all[name]?.urls } });
}

export async function changeOnlineSetting(
  actor: Actor,
  name: string,
  changes: z.infer<typeof onlineInput>,
): Promise<void> {
  requireAdmin(actor);
  const tool = onlineTools.find((candidate) => candidate.name === name);
  if (!tool) throw notFound("online tool");
  const stray = Object.keys(changes.urls ?? {}).find((key) => !Object.hasOwn(tool.urls, key));
  if (stray !== undefined)
    throw new ParlorError("INVALID_PARAMETER", `urls: ${name} has no address named "${stray.slice(0, 100)}".`);
  const isSearch = name === SEARCH_TOOL;
  // Whoever gives SearXNG's address wants SearXNG.
  if (isSearch && changes.urls?.baseUrl) await changeStoredSearch({ keyed: undefined });
  const needsNoAddress = isSearch && (await readStoredSearch()).keyed !== undefined;
  await changeValue("onlineTools", (stored) => {
    const all = parse(stored);
    const enabled = changes.enabled ?? all[name]?.enabled ?? false;
    const urls = withChanges(all[name]?.urls, changes.urls ?? {});
    const missing = Object.entries({ ...tool.urls, ...urls }).find(([, url]) => !url);
    if (enabled && missing && !needsNoAddress)
      throw new ParlorError("MISSING_REQUIRED_FIELD", `urls.${missing[0]}: Give the address before switching it on.`);
    return JSON.stringify({ ...all, [name]: { enabled, urls } });
  });
}
