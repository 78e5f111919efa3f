import type { FileKind } from "@/lib/base/domain/file";
import type { AdvisorUse, ModelOptions } from "@/lib/base/domain/steering";
import type { ToolChoice } from "@/lib/base/domain/tool";
import { changeValue, readValue } from "@/lib/platform/storage/installation-values";
import { withChanges } from "@/lib/platform/storage/with-changes";

/** What an admin has set for everybody. */
export interface Defaults extends ToolChoice {
  /** The id of a persona. */
  persona?: string;
  advisors: AdvisorUse[];
  /** Overrides PARLOR_MODEL. */
  model?: string;
  /** Writes the titles of chats. Absent: each chat's own model. */
  titleModel?: string;
  /** Overrides PARLOR_EMBEDDING_MODEL. */
  embeddingModel?: string;
  /** Turns speech into text. With `speechModel`, absent means that the browser does it. */
  transcriptionModel?: string;
  speechModel?: string;
  speechVoice?: string;
  /** Makes and edits pictures. Absent: there is no such tool. */
  imageModel?: string;
  /** The kinds of file that may be uploaded. Absent: all. */
  fileKinds?: FileKind[];
  /** By the model's id. */
  modelOptions: Record<string, ModelOptions>;
}

// These advisors are on by default because they leave the prompt alone until they have something to add.
const SHIPPED: Defaults = {
  advisors: [{ name: "memory" }, { name: "instructions" }, { name: "knowledge" }],
  modelOptions: {},
};

const parse = (stored: string | undefined): Partial<Defaults> => JSON.parse(stored || "{}") as Partial<Defaults>;

export async function readDefaults(): Promise<Defaults> {
  return { ...SHIPPED, ...parse(await readValue("defaults")) };
}

/** Stores changes without validating them. An absent field is kept, and null restores the built-in default. */
export function storeDefaults(changes: { [Name in keyof Defaults]?: Defaults[Name] | null }): Promise<void> {
  return changeValue("defaults", (stored) => JSON.stringify(withChanges(parse(stored), changes)));
}
