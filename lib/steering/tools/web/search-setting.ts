import { z } from "zod";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { baseUrlInput } from "@/lib/platform/outbound/header-input";
import { seal, unseal } from "@/lib/platform/secrets/secret";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { type SearchService, serviceKinds, type ServiceName, serviceNames } from "./search-services";

export const SEARCH_TOOL = "web_search";

export const searchSettingInput = z.strictObject({
  service: z.enum(serviceNames),
  key: z
    .string()
    .trim()
    .max(500)
    .regex(/^[!-~]+$/, "A key has no spaces or accents. Copy it again")
    .optional()
    .describe("For Brave and Tavily. Never shown again. Left out, the saved one stays."),
  baseUrl: baseUrlInput.optional().describe("SearXNG's address. For the others, that of a gateway in front of them."),
  always: z.boolean().optional().describe("Uses it even for models whose provider has a search of its own."),
});

type Input = z.infer<typeof searchSettingInput>;

/** SearXNG's address and the switch are the online tool's, where the first release put them. This holds the rest. */
interface Stored {
  keyed?: { name: ServiceName; baseUrl: string; sealedKey: string };
  always?: boolean;
}

const parse = (stored: string | undefined): Stored => JSON.parse(stored || "{}") as Stored;

export const readStoredSearch = async (): Promise<Stored> => parse(await readValue("webSearch"));

export const changeStoredSearch = (changes: Stored): Promise<void> =>
  changeValue("webSearch", (stored) => JSON.stringify({ ...parse(stored), ...changes }));

export function storedFormOf({ name, baseUrl, key }: SearchService): Stored["keyed"] {
  return key ? { name, baseUrl, sealedKey: seal(key, baseUrl) } : undefined;
}

/** The saved service with a key, or else SearXNG at this address. */
export async function savedService(searxngUrl: string | undefined): Promise<SearchService | undefined> {
  const { keyed } = await readStoredSearch();
  if (keyed) return { name: keyed.name, baseUrl: keyed.baseUrl, key: unseal(keyed.sealedKey, keyed.baseUrl) };
  return searxngUrl ? { name: "searxng", baseUrl: searxngUrl } : undefined;
}

/** A saved key is used only for the service and the address that it was saved with. */
export async function draftService({ service: name, key: given, baseUrl: address }: Input): Promise<SearchService> {
  const baseUrl = address ?? serviceKinds[name].baseUrl;
  if (!baseUrl) throw new ParlorError("MISSING_REQUIRED_FIELD", "baseUrl: Give the address of your SearXNG.");
  if (name === "searxng") return { name, baseUrl };
  const saved = await savedService(undefined);
  const key = given ?? (saved?.name === name && saved.baseUrl === baseUrl ? saved.key : undefined);
  if (!key) throw new ParlorError("MISSING_REQUIRED_FIELD", "key: Give the service's API key.");
  return { name, baseUrl, key };
}
