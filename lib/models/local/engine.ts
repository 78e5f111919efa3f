import { existsSync } from "node:fs";
import { join } from "node:path";
import manifest from "@/engine/package.json" with { type: "json" };
import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Activity } from "@/lib/base/message/activity";
import { log } from "@/lib/base/process/log";
import { untilAborted, withTimeout } from "@/lib/base/process/with-timeout";
import type { EmbeddingKind } from "@/lib/models/model-request";
import { proxyVariables } from "@/lib/platform/outbound/proxy-variables";
import type { CallName, ChatRequest, ChatResult, EngineCalls, EngineEvent, ModelFacts } from "./engine-messages";
import { EngineProcess, type EngineProgram } from "./engine-process";
import { FairQueue } from "./fair-queue";
import { ModelHost } from "./model-host";
import type { LocalModel } from "./model-store";

interface Caller {
  callerId: string;
  signal: AbortSignal;
}

interface Listener extends Caller {
  onActivity(activity: Activity): void;
  onEvent(event: EngineEvent): void;
}

type Embedded = EngineCalls["embed"]["output"];

// For one text, loading the model included.
const EMBEDDING_MS = 300_000;
const INSPECTION_MS = 120_000;

const timedOut = (name: string): Error =>
  new ParlorError("MODEL_TIMEOUT", `${name} took too long. Try again, or pick a smaller model.`, { cause: "timeout" });

/** The built-in engine, as the server sees it: at most one chat model and one embedding model, each in its process. */
export class Engine {
  private readonly program: EngineProgram;
  private readonly chatHost: ModelHost;
  private readonly embeddingHost: ModelHost;
  /** Two models that share the cores stall each other's threads at every layer, so long work is queued here. */
  private readonly cores = new FairQueue();
  private readonly embeddings = new FairQueue();
  private readonly installations = new FairQueue();

  constructor(script: string) {
    const folder = join(settings().dataDir, "engine", manifest.dependencies["node-llama-cpp"]);
    this.program = { script, folder };
    this.chatHost = new ModelHost(this.program, "chat");
    this.embeddingHost = new ModelHost(this.program, "embedding");
  }

  get isInstalled(): boolean {
    return existsSync(this.program.folder);
  }

  /** Installs the library if it is missing, as it is for the first reply after an upgrade that pins another version. */
  async install(signal: AbortSignal): Promise<void> {
    await this.installations.run({ callerId: "", signal }, async () => {
      if (this.isInstalled) return;
      // npm reads its registry, proxy and certificates from the environment.
      const installer = new EngineProcess(this.program, "the engine", { ...process.env, ...proxyVariables() });
      await this.callOnce(installer, "install", { gpu: settings().local.gpu }, signal);
    });
  }

  inspect(name: string, file: string, outer: AbortSignal): Promise<ModelFacts> {
    const input = { file, gpu: settings().local.gpu };
    const inspect = (signal: AbortSignal): Promise<ModelFacts> =>
      this.callOnce(new EngineProcess(this.program, name), "inspect", input, signal);
    return withTimeout(INSPECTION_MS, () => timedOut(name), inspect, outer);
  }

  /** Rejects as soon as the signal aborts. The next caller's turn begins when the model has really stopped. */
  async chat(model: LocalModel, request: ChatRequest, listener: Listener): Promise<ChatResult> {
    const { callerId, signal, onActivity, onEvent } = listener;
    const onWait = (ahead: number): void => onActivity({ state: "waiting", ahead });
    const onLoad = (): void => onActivity({ state: "loading" });
    const turn = this.cores.run({ callerId, signal, onWait }, async () => {
      if (!this.isInstalled) {
        onLoad();
        await this.install(signal);
      }
      return this.chatHost.use(model, { signal, onLoad }, (process) => {
        onActivity({ state: "writing" });
        return process.call("chat", request, { signal, onEvent });
      });
    });
    const result = await untilAborted(turn, signal);
    const { inputTokens, cachedTokens } = result;
    log().debug({ model: model.name, inputTokens, cachedTokens }, "the built-in engine has replied");
    return result;
  }

  /** A question is short and a user waits for it, so it skips the `cores` queue. Each passage queues separately. */
  async embed(
    model: LocalModel,
    texts: string[],
    kind: EmbeddingKind | undefined,
    caller: Caller,
  ): Promise<Embedded[]> {
    await this.install(caller.signal);
    const embedded: Embedded[] = [];
    const prefix = (kind && model.prefixes?.[kind]) ?? "";
    for (const text of texts) {
      const embed = (): Promise<Embedded> => this.embedOne(model, prefix + text, caller);
      embedded.push(await (kind === "question" ? embed() : this.cores.run(caller, embed)));
    }
    return embedded;
  }

  /** Unloads the named model, or every model without a name. */
  async unload(name?: string): Promise<void> {
    await Promise.all([this.chatHost.unload(name), this.embeddingHost.unload(name)]);
  }

  private embedOne(model: LocalModel, text: string, { callerId, signal: outer }: Caller): Promise<Embedded> {
    const embed = (signal: AbortSignal): Promise<Embedded> =>
      this.embeddings.run({ callerId, signal }, () =>
        this.embeddingHost.use(model, { signal }, (process) => process.call("embed", { text }, { signal })),
      );
    return withTimeout(EMBEDDING_MS, () => timedOut(model.name), embed, outer);
  }

  private callOnce<Name extends CallName>(
    process: EngineProcess,
    name: Name,
    input: EngineCalls[Name]["input"],
    signal: AbortSignal,
  ): Promise<EngineCalls[Name]["output"]> {
    return process.call(name, input, { signal }).finally(() => process.end());
  }
}
