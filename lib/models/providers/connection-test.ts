import { isParlorError } from "@/lib/base/errors/parlor-error";
import type { Actor } from "@/lib/platform/actor";
import type { ProviderInput } from "./provider-input";
import { draftProvider, type Provider, publicBaseUrl } from "./providers";

/** The outcome of testing a provider's settings. */
export interface ConnectionResult {
  ok: boolean;
  /** Why the test failed, usually `bad-url`, `bad-key` or `unreachable`. Null if it passed. */
  cause: string | null;
  message: string;
  models: string[];
}

/** Tries a provider as it would be saved, without saving it and without spending a token. */
export async function testConnection(actor: Actor, input: ProviderInput): Promise<ConnectionResult> {
  const provider = await draftProvider(actor, input);
  try {
    const models = (await provider.protocol.listModels(provider)).map(({ name }) => name);
    await provider.protocol.checkKey?.(provider);
    return {
      ok: true,
      cause: null,
      message: `${provider.name} answered and lists ${models.length} chat model${models.length === 1 ? "" : "s"}.`,
      models,
    };
  } catch (error) {
    if (!isParlorError(error)) throw error;
    const cause = String(error.details?.cause);
    const nearby = cause === "bad-url" ? await workingNeighbour(provider) : undefined;
    return {
      ok: false,
      cause,
      message: nearby ? `${error.message} It does answer at ${publicBaseUrl(nearby)}.` : error.message,
      models: [],
    };
  }
}

/**
 * Tries a corrected base URL, and returns it if it works. The commonest mistakes are a missing `/v1`, a `/v1` too many,
 * and the address of the chat route itself.
 */
async function workingNeighbour(provider: Provider): Promise<string | undefined> {
  const root = provider.baseUrl.replace(/(\/v1|\/api)?(\/chat(\/completions)?|\/models)?$/, "");
  const baseUrl = provider.protocol.servedAtRoot ? root : `${root}/v1`;
  if (baseUrl === provider.baseUrl || new URL(provider.baseUrl).origin !== URL.parse(baseUrl)?.origin) return undefined;
  return provider.protocol.listModels({ ...provider, baseUrl }).then(
    () => baseUrl,
    () => undefined,
  );
}
