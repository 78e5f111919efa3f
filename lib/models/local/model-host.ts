import { settings } from "@/lib/base/config/settings";
import { log } from "@/lib/base/process/log";
import { byteSize } from "@/lib/base/text/byte-size";
import { engineFailure } from "./engine-failure";
import type { ModelKind } from "./engine-messages";
import { EngineProcess, type EngineProgram } from "./engine-process";
import { whyNoModelFile } from "./gguf-file";
import { fitToMachine, memoryBudget } from "./memory-fit";
import { fileOf, type LocalModel } from "./model-store";

interface Loaded {
  name: string;
  fingerprint: string;
  process: EngineProcess;
}

/** Holds one model of a kind in a process of its own, from its first use until it has been idle for a while. */
export class ModelHost {
  private loaded: Loaded | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly program: EngineProgram,
    private readonly kind: ModelKind,
  ) {}

  /** Loads the model if needed, and runs `work`. The caller must make sure that calls do not overlap. */
  async use<Value>(
    model: LocalModel,
    { signal, onLoad }: { signal: AbortSignal; onLoad?(): void },
    work: (process: EngineProcess) => Promise<Value>,
  ): Promise<Value> {
    clearTimeout(this.idleTimer);
    try {
      const { loaded } = this;
      if (loaded?.name === model.name && loaded.fingerprint === model.fingerprint && loaded.process.isAlive)
        return await work(loaded.process);
      onLoad?.();
      return await work(await this.load(model, signal));
    } finally {
      this.idleTimer = setTimeout(() => void this.unload(), settings().local.idleMs).unref();
    }
  }

  /**
   * Unloads the model. Pass `name` when removing a model: only that model is unloaded, and its call fails as removed.
   */
  async unload(name?: string): Promise<void> {
    if (name === undefined) await this.loaded?.process.end();
    else if (name === this.loaded?.name) await this.loaded.process.end(engineFailure("removed", name));
  }

  private async load(model: LocalModel, signal: AbortSignal): Promise<EngineProcess> {
    const { kind } = this;
    const { name, fingerprint } = model;
    const file = fileOf(model);
    const problem = await whyNoModelFile(file);
    if (problem) throw engineFailure("not-a-model", name, problem);
    const { contextSize, sequences, fits, bytes } = fitToMachine({ ...model.facts, kind });
    if (!fits) {
      const allowed = byteSize(memoryBudget(model.facts.videoBytes));
      throw engineFailure("too-large", name, `it needs ${byteSize(bytes)}, and a model may take ${allowed}`);
    }

    await this.unload();
    const process = new EngineProcess(this.program, name);
    this.loaded = { name, fingerprint, process };
    const { threads, gpu } = settings().local;
    try {
      const report = await process.call("load", { file, kind, contextSize, sequences, threads, gpu }, { signal });
      log().info({ model: name, ...report }, "the built-in engine has loaded a model");
      return process;
    } catch (error) {
      await process.end();
      throw error;
    }
  }
}
