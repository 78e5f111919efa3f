import { z } from "zod";
import { loadKnownModels } from "@/lib/models/knowledge/known-models";
import type { Endpoint } from "@/lib/models/model";
import { loadProviders } from "@/lib/models/providers/providers";
import { askProvider } from "@/lib/models/transport/ask-provider";
import { type Actor, requireAdmin } from "@/lib/platform/actor";
import { canServe, type MediaModelKind, mediaModelKinds } from "./media-models";

/** A provider whose protocol has the route for one kind of model. */
export interface MediaOffer {
  kind: MediaModelKind;
  provider: string;
  providerName: string;
  /** Suggestions, told by their names alone. Any other name may be given too. */
  models: string[];
}

const NAMES: Record<MediaModelKind, RegExp> = {
  transcription: /whisper|transcribe(?!-diarize)|voxtral/i,
  speech: /\btts\b|kokoro|piper/i,
  image: /image|dall-e|flux|diffusion/i,
};

const list = z.object({ data: z.array(z.object({ id: z.string() })) });

/** The provider's own list, or else the catalogue's. */
async function namesAt(endpoint: Endpoint): Promise<string[]> {
  const listed = list.safeParse(await askProvider(endpoint, "/models").catch(() => undefined)).data;
  if (listed) return listed.data.map(({ id }) => id);
  const known = (await loadKnownModels()).catalogs[endpoint.catalog ?? ""] ?? {};
  return Object.entries(known).flatMap(([name, { retired }]) => (retired ? [] : name));
}

export async function listMediaOffers(actor: Actor): Promise<MediaOffer[]> {
  requireAdmin(actor);
  const providers = (await loadProviders()).filter((provider) =>
    mediaModelKinds.some((kind) => canServe(provider, kind)),
  );
  const offers = await Promise.all(
    providers.map(async (provider) => {
      const names = await namesAt(provider);
      return mediaModelKinds
        .filter((kind) => canServe(provider, kind))
        .map((kind) => ({
          kind,
          provider: provider.id,
          providerName: provider.name,
          models: names.filter((name) => NAMES[kind].test(name)),
        }));
    }),
  );
  return offers.flat();
}
