import { slot } from "@/lib/base/process/slot";
import type { Downloads } from "./downloads";
import type { Engine } from "./engine";
import { readDownloads } from "./model-store";

export interface LocalRuntime {
  engine: Engine;
  downloads: Downloads;
}

/** The launcher's way to the engine. Its code is loaded on the first call, so that only those who use it pay for it. */
export interface LocalLoader {
  open(): Promise<LocalRuntime>;
  /** Ends its processes and pauses its downloads, if it was ever opened. */
  close(): Promise<void>;
}

export const localSlot = slot<LocalLoader>("built-in engine");
export const localRuntime = (): Promise<LocalRuntime> => localSlot.get().open();

/** Whoever has asked for a download wants it, so one that a killed process left is taken up again. */
export async function resumeDownloads(): Promise<void> {
  for (const { name, error } of await readDownloads()) if (!error) await (await localRuntime()).downloads.adopt(name);
}
