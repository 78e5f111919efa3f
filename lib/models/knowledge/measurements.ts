import { hash } from "node:crypto";
import type { Model } from "@/lib/models/model";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";

/** What Parlor has found out about a model by using it. It is stored, so it outlasts a restart. */
export interface Measurement {
  /** The window that the provider last stated. */
  contextSize?: number;
  /** The window with which its server last had it loaded. */
  loadedSize?: number;
  /** The model's own count of a prompt's tokens, divided by Parlor's estimate. */
  tokenScale?: number;
  /** For an embedding model, the lowest similarity that counts as relevant. */
  minSimilarity?: number;
}

type Subject = Pick<Model, "endpoint" | "name">;
type Measurements = Record<string, Measurement>;

const MAX_MODELS = 200;

const keyOf = ({ endpoint, name }: Subject): string =>
  `#${hash("sha256", `${endpoint.baseUrl} ${name}`, "base64url").slice(0, 16)}`;
const parse = (stored: string | undefined): Measurements => JSON.parse(stored || "{}") as Measurements;

export async function readMeasurement(model: Subject): Promise<Measurement> {
  return parse(await readValue("measurements"))[keyOf(model)] ?? {};
}

/** Keeps the models that were measured last. Not for use inside a transaction. */
export function storeMeasurement(model: Subject, changes: Measurement): Promise<void> {
  return changeValue("measurements", (stored) => {
    const { [keyOf(model)]: before, ...others } = parse(stored);
    const entries = [...Object.entries(others), [keyOf(model), { ...before, ...changes }] as const];
    return JSON.stringify(Object.fromEntries(entries.slice(-MAX_MODELS)));
  });
}
