import { setTimeout as sleep } from "node:timers/promises";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import { log } from "@/lib/base/process/log";
import { byteSize } from "@/lib/base/text/byte-size";
import { formatCount } from "@/lib/base/text/format-count";
import { openQueue } from "@/lib/entry/boot/open-queue";
import { startAdding } from "@/lib/models/local/add-model";
import { localRuntime } from "@/lib/models/local/local-runtime";
import { allStatuses, type LocalModelStatus, offer, removeByName, statusOf } from "@/lib/models/providers/local-models";
import { type Invocation, print, progressReporter, report } from "./command";

const POLL_MS = 200;
const SEVERAL = "This model is on this instance only. If there are others, add it on each.";

function timeLeft(seconds: number): string {
  return seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}

function describeStatus({ bytes, kind, contextSize, fits, progress, error }: LocalModelStatus): string {
  if (error) return `failed: ${error.message}`;
  if (!progress)
    return fits ? `${kind}, window of ${formatCount(contextSize ?? 0)} tokens` : "too large for this computer's memory";
  const { stage, completedBytes, secondsLeft } = progress;
  if (stage === "engine") return "fetching the engine";
  if (stage === "checking") return "checking the file";
  const left = secondsLeft === null ? "" : `, ${timeLeft(secondsLeft)} left`;
  return `downloading, ${byteSize(completedBytes)} of ${byteSize(bytes)} (${Math.floor((100 * completedBytes) / bytes)}%)${left}`;
}

/**
 * Reports a download's progress until it ends. If a running server holds the download, this only watches, and takes it
 * over should the server exit.
 */
async function follow(name: string): Promise<LocalModelStatus> {
  const { downloads } = await localRuntime();
  const reportProgress = progressReporter();
  let isInterrupted = false;
  const interrupt = (): unknown => (isInterrupted = true);
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  for (let stage: string | undefined; !isInterrupted; await sleep(POLL_MS)) {
    const status = await statusOf(name);
    if (!status) throw new ParlorError("CONFLICT", "The download was cancelled.");
    if (status.status !== "adding") return status;
    const isNewStage = status.progress?.stage !== stage;
    stage = status.progress?.stage;
    if (isNewStage || stage === "downloading") reportProgress(`${name}: ${describeStatus(status)}`, isNewStage);
    await downloads.adopt(name);
  }
  await downloads.stop(name);
  throw new ParlorError("CONFLICT", "Stopped. The same command goes on from there.");
}

export async function addModel({ operand }: Invocation): Promise<void> {
  if (!log().isLevelEnabled("debug")) log().level = "warn";
  // The job queue must be open: a download begun in the web app may enqueue indexing jobs when it ends.
  const queue = await openQueue();
  const name = await startAdding(operand, false);
  const model = await follow(name).finally(queue.stop);
  if (model.error) {
    // A failed download is kept so that it can resume. A local file that failed has nothing to resume.
    if (!model.source.startsWith("hf:")) await removeByName(name);
    throw fromFailure(model.error);
  }
  report(`${name}: ${describeStatus(model)}`);
  if (model.kind === "embedding")
    report(`To search with it, set PARLOR_EMBEDDING_MODEL=${model.id}, or choose it in Settings.`);
  if (offer().mayBeOneOfSeveral) report(SEVERAL);
  print(model.id);
}

/** Standard output has a line for each model, its id first. Suggestions are for people, and go to standard error. */
export async function listModels(): Promise<void> {
  const models = await allStatuses();
  for (const model of models) print([model.id, byteSize(model.bytes), describeStatus(model)].join("\t"));
  const suggested = offer().suggested.filter(({ name }) => !models.some((model) => model.name === name));
  if (suggested.length > 0)
    report(`${models.length > 0 ? "\n" : "There is no model yet. "}"parlor model add" takes these names:`);
  for (const { name, bytes, licence, machine, fits, recommended } of suggested) {
    const use = machine ? `for a ${machine} machine` : "for searching by meaning";
    let verdict = "";
    if (!fits) verdict = "; too large for this one";
    else if (recommended && machine) verdict = "; suits this one";
    report(`  ${name.padEnd(21)}${byteSize(bytes).padEnd(8)}${licence.padEnd(20)}${use}${verdict}`);
  }
}

export async function removeModel({ operand }: Invocation): Promise<void> {
  const model = (await allStatuses()).find(({ id, name }) => operand === id || operand === name);
  if (!model) throw new ParlorError("NOT_FOUND", `There is no model "${operand}". "parlor model list" shows them.`);
  await removeByName(model.name);
  report(`${model.id} is removed.${model.source.startsWith("hf:") ? "" : ` ${model.source} stays where it is.`}`);
}
