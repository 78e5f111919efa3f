import type { MediaKind } from "@/lib/base/domain/file";
import { slot } from "@/lib/base/process/slot";
import type { Endpoint, ListedModel, Model } from "@/lib/models/model";
import { describedModel, listedModel } from "./model-lists";

/** Whether a model takes each kind of media. Null where its provider does not say. */
export type Inputs = Record<MediaKind, boolean | null>;

const REMEMBER_MS = 3_600_000;
const MAX_REFUSALS = 1000;
const TEXT_ONLY = /^(gpt-3\.5|gpt-4(-0\d+)?$|o[13]-mini|deepseek-(chat|reasoner)$)|gpt-oss/;
const REFUSAL =
  /(image|vision|multimodal|audio|video).{0,60}(not supported|unsupported|only supported|not enabled)|(not support|no endpoints found that support|unknown variant|not an?).{0,20}(image|vision|multimodal|audio|video)/i;

const refusalsSlot = slot<Map<string, number>>("models that refused media");
const keyOf = ({ baseUrl }: Endpoint, name: string, kind: string): string => JSON.stringify([baseUrl, name, kind]);

/**
 * If a provider's error says that the model takes no such media, remembers that for an hour. A conversation with an
 * image in it can then go on with this model, and the composer can warn about the next one.
 */
export function noteMediaRefusal({ endpoint, name }: Model, message: string): void {
  const [, before, , , after] = REFUSAL.exec(message) ?? [];
  const word = (before ?? after)?.toLowerCase();
  if (!word) return;
  const refusals = refusalsSlot.find();
  if (!refusals || refusals.size >= MAX_REFUSALS) refusalsSlot.set(new Map());
  const kind = word === "audio" || word === "video" ? word : "image";
  refusalsSlot.get().set(keyOf(endpoint, name, kind), Date.now() + REMEMBER_MS);
}

export async function listedInputs(endpoint: Endpoint, { name, inputs: listed }: ListedModel): Promise<Inputs> {
  const { media } = endpoint.protocol;
  const stated = listed ?? (await describedModel(endpoint, name))?.inputs;
  function takes(kind: MediaKind): boolean | null {
    const isRefused = (refusalsSlot.find()?.get(keyOf(endpoint, name, kind)) ?? 0) > Date.now();
    if (isRefused || !media.kinds.includes(kind)) return false;
    if (stated) return stated.includes(kind);
    if (TEXT_ONLY.test(name)) return false;
    return media.takenByDefault ? true : null;
  }
  return { image: takes("image"), audio: takes("audio"), video: takes("video") };
}

export async function inputsOf(model: Model): Promise<Inputs> {
  return listedInputs(model.endpoint, await listedModel(model));
}
