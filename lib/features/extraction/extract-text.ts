import { readDefaults } from "@/lib/access/preferences/defaults";
import { createId } from "@/lib/base/create-id";
import type { Attempt, Conflict, ExtractionResult, ExtractionSpec, RowInput } from "@/lib/base/domain/extraction";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { askWhole } from "@/lib/chat/ask-whole";
import { mediaPart, requireSendable } from "@/lib/chat/media";
import { openChain } from "@/lib/chat/prepare";
import { newProgress } from "@/lib/chat/produce-reply";
import { type Call, planCall } from "@/lib/chat/resolve-reply";
import { requireFile } from "@/lib/content/files/files";
import { loadTarget } from "@/lib/content/library/saved-schemas";
import { isScripted } from "@/lib/models/model-traits";
import { mergeOptions } from "@/lib/models/options";
import type { Extracted, Job } from "@/lib/models/structured-output/from-text";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { runner, type RunWork } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import { findAdvisor } from "@/lib/steering/advisors/registry";

/** The guards hold as in a chat. The user's instructions, memory, tools and options are for chatting, and stay out. */
export async function planExtraction(
  actor: Owner,
  requestId: string,
  model: string | undefined,
  { options, user: endUser }: Pick<ExtractionSpec, "options"> & { user?: string },
): Promise<Call> {
  const call = await planCall(actor, {
    model,
    requestId,
    caller: endUser ? { user: endUser } : null,
    tools: [],
    ownSchema: true,
  });
  if (isScripted(call.model))
    throw new ParlorError(
      "INVALID_PARAMETER",
      "model: The offline demo cannot read a text. Add a provider in Settings, and pick one of its models.",
    );
  const { modelSource, user, chain } = call.plan;
  const merged = mergeOptions([
    ["request", options],
    ["model", (await readDefaults()).modelOptions[call.model.id]],
  ]);
  const guards = chain.filter(({ name }) => findAdvisor(name)?.guard);
  return {
    ...call,
    plan: { modelSource, user, system: [], options: merged, chain: guards, tools: [], preferences: {}, warnings: [] },
  };
}

export interface Watcher {
  signal: AbortSignal;
  onRun?(runId: string): Promise<unknown>;
  onProgress?: Job["onProgress"];
}

/** Extracts from one text, in a run of its own. A failure is part of the result; it rejects only if it is stopped. */
export async function extractText(
  call: Call,
  extractionId: string | undefined,
  { schema, maxAttempts, instructions }: ExtractionSpec,
  { text, mediaId }: RowInput,
  { signal, onRun, onProgress }: Watcher,
): Promise<ExtractionResult> {
  const { model, plan, requestId, caller, via } = call;
  const id = createId();
  const owner = ownerOf(plan.user);
  const history = { entries: [], unread: 0 };
  const [target, { fromText }] = await Promise.all([
    loadTarget(schema),
    import("@/lib/models/structured-output/from-text"),
  ]);
  const calls: Attempt[] = [];
  let extracted: Extracted | undefined;

  async function produce(work: RunWork): Promise<"stop"> {
    if (!text.trim()) throw new ParlorError("INVALID_PARAMETER", "This row has no text in the chosen column.");
    await openChain(call, history, { step: 1, signal: work.signal, shared: {} }).check(
      [text, instructions ?? ""].filter(Boolean),
    );
    // The run's text is always the reply that is being written. Earlier ones become its reasoning.
    const ask = askWhole(work, call, history, newProgress(), (part, isFirst) => {
      if (isFirst && work.log.length > 0) work.emit({ type: "reclassify" });
      work.emit(part);
    });
    const file = mediaId ? await requireFile(owner, mediaId) : undefined;
    if (file) await requireSendable(model, file);
    const job = {
      text,
      media: file && (await mediaPart(model, file)),
      instructions,
      options: plan.options.values,
      onProgress,
    };
    extracted = await fromText({ model, maxAttempts, calls, ask }, target, job);
    return "stop";
  }

  signal.throwIfAborted();
  await database().transaction((transaction) =>
    runner().begin(transaction, {
      id,
      ...owner,
      purpose: "extraction",
      extractionId,
      model: model.id,
      requestId,
      caller,
      via,
      produce,
    }),
  );
  const feed = await openRun(owner, id);
  const [ending] = await Promise.all([awaitEnding(feed, signal), onRun?.(id)]);
  if (!ending) await stopRun(owner, id).catch(() => undefined);
  signal.throwIfAborted();
  const { error, usage, warnings } = (ending ?? feed.ending)?.outcome ?? ({} as never);
  const stopped = { code: "GENERATION_FAILED", message: "Its run was stopped.", details: { cause: "stopped" } };
  const conflicts = (error?.details?.conflicts ?? []) as Conflict[];
  const outcome = extracted ?? { error: error ?? stopped, repairs: [], rejected: [], conflicts };
  return { ...outcome, calls, usage, warnings, runId: id };
}
