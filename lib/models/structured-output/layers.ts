import { hash } from "node:crypto";
import type { Layer } from "@/lib/base/domain/extraction";
import { isParlorError, type ParlorError } from "@/lib/base/errors/parlor-error";
import { slot } from "@/lib/base/process/slot";
import type { Model } from "@/lib/models/model";
import type { Target } from "./target";
import { type Wire, wireOf } from "./wire-schema";

const LAYERS: Layer[] = ["native", "tool", "prompt"];
const REMEMBER_MS = 86_400_000;
const MAX_REFUSALS = 10_000;
const ABOUT_OUTPUT = /schema|grammar|format|tool|function|structured/i;
const ABOUT_THIS_SCHEMA =
  /invalid (json[ _])?schema|schema.{0,80}(invalid|too |recurs|circular|complex|keyword|propert|in context)|recurs|too (many|large|complex)/i;

const refusalsSlot = slot<Map<string, number>>("layers that providers refused");

function refusals(): Map<string, number> {
  const known = refusalsSlot.find();
  if (!known || known.size >= MAX_REFUSALS) refusalsSlot.set(new Map());
  return refusalsSlot.get();
}

function isRefusal(error: unknown): error is ParlorError {
  if (!isParlorError(error)) return false;
  const { cause, providerStatus } = error.details ?? {};
  // Local servers answer 500 for a schema that they cannot make a grammar of.
  const isFault = cause === "server-error" && providerStatus === 500 && ABOUT_OUTPUT.test(error.message);
  return cause === "unsupported" || cause === "rejected" || isFault;
}

/**
 * Asks with the strongest layer that the provider accepts. A refusal is remembered only after a weaker layer has
 * succeeded, because until then the error may have had another cause.
 */
export async function throughLayers<Reply>(
  { endpoint, name }: Model,
  target: Target,
  ask: (wire: Wire) => Promise<Reply>,
): Promise<{ reply: Reply; wire: Wire }> {
  const schemaKey = hash("sha256", JSON.stringify(target.schema));
  const keyOf = (layer: Layer, scope = ""): string => JSON.stringify([endpoint.baseUrl, name, layer, scope]);
  const refused: string[] = [];
  for (const layer of LAYERS) {
    const isKnown = [keyOf(layer), keyOf(layer, schemaKey)].some((key) => (refusals().get(key) ?? 0) > Date.now());
    const wire = !isKnown && wireOf(target, layer, endpoint.protocol);
    if (!wire) continue;
    try {
      const reply = await ask(wire);
      for (const key of refused) refusals().set(key, Date.now() + REMEMBER_MS);
      return { reply, wire };
    } catch (error) {
      if (layer === "prompt" || !isRefusal(error)) throw error;
      refused.push(keyOf(layer, ABOUT_THIS_SCHEMA.test(error.message) ? schemaKey : ""));
    }
  }
  throw new Error("The last layer takes every schema.");
}
