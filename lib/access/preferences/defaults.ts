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
  /** It outranks the setting. */
  embeddingModel?: string;
  /** The kinds of file that may be uploaded. Absent: all. */
  fileKinds?: FileKind[];
  /** By the model's id. */
  modelOptions: Record<string, ModelOptions>;
}

// None adds a word until there is something to add.
const SHIPPED: Defaults = {
  advisors: [{ name: "memory" }, { name: "instructions" }, { name: "knowledge" }],
  modelOptions: {},
};

const parse = (stored: string | undefined): Partial<Defaults> => JSON.parse(stored || "{}") as Partial<Defaults>;

export async function readDefaults(): Promise<Defaults> {
  return { ...SHIPPED, ...parse(await readValue("defaults")) };
}

/** Stores changes unchecked. What is left out stays, and null brings back what Parlor ships with. */
export function storeDefaults(changes: { [Name in keyof Defaults]?: Defaults[Name] | null }): Promise<void> {
  return changeValue("defaults", (stored) => JSON.stringify(withChanges(parse(stored), changes)));
}
