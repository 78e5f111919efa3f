import { readDefaults } from "@/lib/access/preferences/defaults";
import { createId } from "@/lib/base/create-id";
import type { Attempt, Conflict, ExtractionResult, ExtractionSpec, RowInput } from "@/lib/base/domain/extraction";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Finding, Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { type ResolvedReply, resolveReply } from "@/lib/chat/resolve/resolve-reply";
import { takeJsonStep } from "@/lib/chat/write/json-step";
import { openChain } from "@/lib/chat/write/prepare";
import { startWriting } from "@/lib/chat/write/writing";
import { loadTarget } from "@/lib/content/library/saved-schemas";
import { isScripted } from "@/lib/models/model-traits";
import { mergeOptions } from "@/lib/models/options";
import type { Session } from "@/lib/models/structured-output/attempts";
import type { Extracted, TextToExtract } from "@/lib/models/structured-output/from-text";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { type Finish, type OpenRun, runner, type RunSpec } from "@/lib/runs/run";
import { awaitEnding, openRun, stopRun } from "@/lib/runs/runs";
import { kindNames } from "@/lib/steering/advisors/guard/detectors";
import { findAdvisor } from "@/lib/steering/advisors/registry";
import { openInput } from "./open-input";
import { evidenceCheck, findEvidence } from "./row-evidence";

/**
 * Resolves the model and settings for an extraction. Guards apply as in a chat. The user's instructions, memory, tools
 * and chat options do not.
 */
export async function resolveExtraction(
  actor: Owner,
  requestId: string,
  model: string | undefined,
  { options, user: endUser }: Pick<ExtractionSpec, "options"> & { user?: string },
): Promise<ResolvedReply> {
  const resolved = await resolveReply(actor, {
    model,
    requestId,
    caller: endUser ? { user: endUser } : null,
    tools: [],
    ownSchema: true,
  });
  if (isScripted(resolved.model))
    throw new ParlorError(
      "INVALID_PARAMETER",
      "model: The offline demo cannot read a text. Add a provider in Settings, and pick one of its models.",
    );
  const { modelSource, user, chain } = resolved.config;
  const merged = mergeOptions([
    ["request", options],
    ["model", (await readDefaults()).modelOptions[resolved.model.id]],
  ]);
  const guards = chain.filter(({ name }) => findAdvisor(name)?.guard);
  return {
    ...resolved,
    config: { modelSource, user, system: [], options: merged, chain: guards, tools: [], preferences: {}, warnings: [] },
  };
}

/** A result that a mask has changed is no longer what the text says, so its reader must be told. */
function maskWarnings(findings: Finding[] = []): Warning[] {
  return findings.flatMap(({ advisor, action, kind, where }) => {
    const what = advisor === "guard" && action === "masked" && kindNames[kind as keyof typeof kindNames];
    const place = where === "input" ? "the text before the model read it" : "the result";
    return what
      ? { code: "GUARD_MASKED", message: `The content filter took something for ${what}, and masked it in ${place}.` }
      : [];
  });
}

/** How a caller cancels and observes the extraction from one text. */
export interface Watcher {
  /** Aborting stops the run, and `extractText` rejects with the signal's reason. */
  signal: AbortSignal;
  /** Called once, after the run has begun. If it rejects, so does `extractText`. */
  onRun?(runId: string): Promise<unknown>;
  /** Called before each question to the model, with how many of them have been answered. */
  onProgress?: TextToExtract["onProgress"];
}

/**
 * Extracts from one text, in a run of its own. A failure of the run is returned as the result's `error`. Rejects if
 * `signal` aborts or the run cannot begin, as with a spent budget. Only with `extractionId` is evidence looked for.
 */
export async function extractText(
  resolved: ResolvedReply,
  extractionId: string | undefined,
  { schema, maxAttempts, instructions }: ExtractionSpec,
  input: RowInput,
  { signal, onRun, onProgress }: Watcher,
): Promise<ExtractionResult> {
  const { model, config, requestId, caller, via } = resolved;
  const id = createId();
  const owner = ownerOf(config.user);
  const history = { messages: [], unread: 0 };
  const [target, { fromText }] = await Promise.all([
    loadTarget(schema),
    import("@/lib/models/structured-output/from-text"),
  ]);
  const calls: Attempt[] = [];
  let extracted: (Extracted & Partial<ExtractionResult>) | undefined;

  async function write(run: OpenRun): Promise<Finish> {
    if (input.refusal) throw fromFailure(input.refusal);
    if (!input.text.trim()) throw new ParlorError("INVALID_PARAMETER", "This row has no text in the chosen column.");
    const opened = await openInput(run, model, input, extractionId !== undefined);
    await openChain(resolved, history, { step: 1, signal: run.signal, shared: {} }).check(
      [opened.source ?? "", instructions ?? ""].filter(Boolean),
    );
    // When a new model call starts, the earlier output is reclassified as reasoning, so the run's text is the latest.
    function show(part: Part, isFirst: boolean): void {
      if (isFirst && run.log.length > 0) run.emit({ type: "reclassify" });
      run.emit(part);
    }
    const writing = startWriting(run, resolved, history);
    const ask: Session["ask"] = (draft, output) => takeJsonStep(writing, draft, output, show);
    const { text, media, notes, source } = opened;
    const told = [instructions, ...notes].filter(Boolean).join("\n\n") || undefined;
    const job = { text, media, instructions: told, options: config.options.values, onProgress };
    // What a model sees in a picture need not be in the text beside it, or in what was recognized of it.
    const verify = media.length === 0 ? await evidenceCheck(schema, text) : undefined;
    const answer = await fromText({ model, maxAttempts, calls, ask, verify }, target, job);
    extracted = answer;
    if (!extractionId) return { finishReason: "stop" };
    const evidence = await findEvidence(target, answer.data, source, opened.pages);
    extracted = { ...answer, evidence, ...(source !== input.text && { recognizedText: source, pages: opened.pages }) };
    return { finishReason: "stop" };
  }

  signal.throwIfAborted();
  const spec: RunSpec = { id, ...owner, purpose: "extraction", extractionId, model: model.id, requestId, caller, via };
  await database().transaction((transaction) => runner().begin(transaction, spec, write));
  const feed = await openRun(owner, id);
  const [ending] = await Promise.all([awaitEnding(feed, signal), onRun?.(id)]);
  if (!ending) await stopRun(owner, id).catch(() => undefined);
  signal.throwIfAborted();
  const { error, usage, warnings, findings } = (ending ?? feed.ending)?.outcome ?? ({} as never);
  const stopped = { code: "GENERATION_FAILED", message: "Its run was stopped.", details: { cause: "stopped" } };
  const conflicts = (error?.details?.conflicts ?? []) as Conflict[];
  const outcome = extracted ?? { error: error ?? stopped, repairs: [], rejected: [], conflicts };
  return { ...outcome, calls, usage, warnings: [...warnings, ...maskWarnings(findings)], runId: id };
}
