import { readDefaults } from "@/lib/access/preferences/defaults";
import { withAccounting } from "@/lib/access/usage/service-calls";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Usage } from "@/lib/base/message/outcome";
import { withTimeout } from "@/lib/base/process/with-timeout";
import type { Endpoint, Protocol } from "@/lib/models/model";
import type { Billing } from "@/lib/models/model-request";
import { splitModelId } from "@/lib/models/providers/model-id";
import { priced, priceOf } from "@/lib/models/providers/prices";
import { loadAllProviders } from "@/lib/models/providers/providers";
import { providerFailure } from "@/lib/models/transport/provider-failure";
import type { Owner } from "@/lib/platform/actor";

const KINDS = {
  transcription: {
    field: "transcriptionModel",
    method: "transcribe",
    unset: "No model is set to turn speech into text. An admin can pick one in Settings, Voice and pictures.",
  },
  speech: {
    field: "speechModel",
    method: "speak",
    unset: "No model is set to read aloud. An admin can pick one in Settings, Voice and pictures.",
  },
  image: {
    field: "imageModel",
    method: "makeImages",
    unset: "No model is set to make pictures. An admin can pick one in Settings, Voice and pictures.",
  },
} as const;

export type MediaModelKind = keyof typeof KINDS;
export const mediaModelKinds = Object.keys(KINDS) as [MediaModelKind, ...MediaModelKind[]];
export const fieldOf = (kind: MediaModelKind): (typeof KINDS)[MediaModelKind]["field"] => KINDS[kind].field;

export const canServe = ({ protocol }: Endpoint, kind: MediaModelKind): boolean =>
  protocol[KINDS[kind].method] !== undefined;

/** A model of one kind, with the method of its protocol that calls it. */
interface MediaModel<Kind extends MediaModelKind> {
  id: string;
  name: string;
  endpoint: Endpoint;
  call: NonNullable<Protocol[(typeof KINDS)[Kind]["method"]]>;
}

/** Whose call it is. */
export interface MediaCall {
  owner: Owner;
  conversationId?: string;
  signal: AbortSignal;
}

export async function requireMediaModel<Kind extends MediaModelKind>(
  kind: Kind,
  named?: string,
): Promise<MediaModel<Kind>> {
  const { field, method, unset } = KINDS[kind];
  const id = named ?? (await readDefaults())[field];
  if (!id) throw new ParlorError("FEATURE_NOT_AVAILABLE", unset, { cause: "no-media-model" });
  const { providerId, name } = splitModelId(id);
  const endpoint = (await loadAllProviders()).find((provider) => provider.id === providerId);
  const call = endpoint?.protocol[method] as MediaModel<Kind>["call"] | undefined;
  if (endpoint && call && name) return { id, name, endpoint, call };
  throw new ParlorError(
    "INVALID_PARAMETER",
    `The model "${id}" belongs to no provider here that can do this. An admin can pick another in Settings, Voice and pictures.`,
  );
}

/** Calls the installation's model of this kind, within a time limit, and counts that in the owner's usage. */
export async function callMediaModel<Kind extends MediaModelKind, Result extends { usage: Usage; billing?: Billing }>(
  kind: Kind,
  { owner, conversationId, signal: outer }: MediaCall,
  limitMs: number,
  work: (model: MediaModel<Kind>, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const model = await requireMediaModel(kind);
  const price = await priceOf(model.id);
  const timedOut = (): Error => providerFailure(model.endpoint, "timeout", `no answer within ${limitMs / 1000} s`);
  return withAccounting(owner, { model: model.id, purpose: kind, conversationId }, async () => {
    const result = await withTimeout(limitMs, timedOut, (signal) => work(model, signal), outer);
    const isFree = price?.input === 0 && price.output === 0;
    const usage = isFree ? { ...result.usage, estimatedCostUsd: 0 } : priced(result.usage, price, result.billing);
    return { ...result, usage };
  });
}
