import type { ProviderSummary } from "@/lib/models/providers/provider-summary";
import { type PresetId, presets } from "@/lib/models/providers/presets";
import type { ProviderInput } from "@/lib/models/providers/provider-input";
import { readHeaderLines } from "./header-lines";

/** The provider form as it is typed. */
export interface Draft {
  preset: PresetId;
  id: string;
  baseUrl: string;
  /** Empty keeps the saved key, unless `removeKey` is set. */
  apiKey: string;
  /** `Name: value` lines. Empty keeps the saved headers, unless `removeHeaders` is set. */
  headers: string;
  defaultModel: string;
  contextSize: string;
  removeKey: boolean;
  removeHeaders: boolean;
}

const blank = { apiKey: "", headers: "", defaultModel: "", contextSize: "", removeKey: false, removeHeaders: false };

export function freeId(preset: PresetId, takenIds: string[]): string {
  let id: string = preset;
  for (let number = 2; takenIds.includes(id); number++) id = `${preset}-${number}`;
  return id;
}

export function newDraft(preset: PresetId, takenIds: string[]): Draft {
  return { ...blank, preset, id: freeId(preset, takenIds), baseUrl: presets[preset].baseUrl };
}

/** Changes the kind of provider, and keeps all that was typed. Only a name or an address left as suggested follows it. */
export function withPreset(draft: Draft, preset: PresetId, takenIds: string[]): Draft {
  const suggested = newDraft(draft.preset, takenIds);
  const next = newDraft(preset, takenIds);
  return {
    ...draft,
    preset,
    id: draft.id === suggested.id ? next.id : draft.id,
    baseUrl: draft.baseUrl === suggested.baseUrl ? next.baseUrl : draft.baseUrl,
  };
}

export function draftOf({ preset, id, baseUrl, defaultModel, contextSize }: ProviderSummary): Draft {
  return { ...blank, preset, id, baseUrl, defaultModel: defaultModel ?? "", contextSize: String(contextSize ?? "") };
}

type DraftProblem = { problem: "badHeader" | "badContextSize"; line: number };

export function readDraft({
  preset,
  baseUrl,
  apiKey,
  headers,
  defaultModel,
  contextSize,
  removeKey,
  removeHeaders,
}: Draft): Omit<ProviderInput, "id"> | DraftProblem {
  const pairs = readHeaderLines(headers);
  if (typeof pairs === "number") return { problem: "badHeader", line: pairs };
  const size = contextSize.trim();
  if (!/^(\d*|\d{1,3}([,. ]\d{3})+)$/.test(size)) return { problem: "badContextSize", line: 0 };
  return {
    preset,
    baseUrl,
    apiKey: apiKey.trim() || (removeKey ? "" : undefined),
    headers: Object.keys(pairs).length > 0 || removeHeaders ? pairs : undefined,
    defaultModel: defaultModel.trim() || null,
    contextSize: size ? Number(size.replace(/\D/g, "")) : null,
  };
}
