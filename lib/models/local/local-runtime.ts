import { slot } from "@/lib/base/process/slot";
import type { Downloads } from "./downloads";
import type { Engine } from "./engine";
import { readDownloads } from "./model-store";

/** The built-in engine and its downloads. There is one per process. */
export interface LocalRuntime {
  engine: Engine;
  downloads: Downloads;
}

/** Loads the engine's code lazily, so that an installation that never uses it does not pay for it. */
export interface LocalLoader {
  open(): Promise<LocalRuntime>;
  /** Ends the engine's processes and pauses its downloads. Does nothing if `open` was never called. */
  close(): Promise<void>;
}

export const localSlot = slot<LocalLoader>("built-in engine");
export const localRuntime = (): Promise<LocalRuntime> => localSlot.get().open();

/** Resumes the downloads that an earlier process left unfinished. Failed and stopped downloads are left alone. */
export async function resumeDownloads(): Promise<void> {
  for (const { name, error } of await readDownloads()) if (!error) await (await localRuntime()).downloads.adopt(name);
}
