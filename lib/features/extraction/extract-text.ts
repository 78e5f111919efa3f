import { readDefaults } from "@/lib/access/preferences/defaults";
import { createId } from "@/lib/base/create-id";
import type { Attempt, Conflict, ExtractionResult, ExtractionSpec, RowInput } from "@/lib/base/domain/extraction";
import { fromFailure, ParlorError } from "@/lib/base/errors/parlor-error";
import type { Finding, Warning } from "@/lib/base/message/outcome";
import type { AttachmentPart, Part } from "@/lib/base/message/part";
import { type ResolvedReply, resolveReply } from "@/lib/chat/resolve/resolve-reply";
import { takeJsonStep } from "@/lib/chat/write/json-step";
import { mediaPart, requireSendable, whyNotSent } from "@/lib/chat/write/media";
import { openChain } from "@/lib/chat/write/prepare";
import { startWriting } from "@/lib/chat/write/writing";
import { findFiles, requireFile } from "@/lib/content/files/files";
import { loadTarget } from "@/lib/content/library/saved-schemas";
import type { Model } from "@/lib/models/model";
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

const MAX_MEDIA_BYTES = 14_000_000;

/** Those of a message's images and recordings that the model can take. The rest are named in warnings. */
async function openMedia(run: OpenRun, model: Model, ids: string[]): Promise<AttachmentPart[]> {
  const files = await findFiles(run.info, ids);
  const parts: AttachmentPart[] = [];
  let bytes = 0;
  for (const id of ids) {
    const file = files.get(id);
    bytes += file?.details.scaled?.size ?? file?.size ?? 0;
    const isTooMuch = parts.length > 0 && bytes > MAX_MEDIA_BYTES;
    const reason = file
      ? (whyNotSent(model, file) ?? (isTooMuch && "the others fill the request"))
      : "it has been deleted";
    if (file && !reason) parts.push(await mediaPart(model, file, ids.length > 1));
    else
      run.warnings.push({
        code: "FILE_LEFT_OUT",
        message: `${file?.name ?? "An attachment"} was not read: ${reason}.`,
      });
  }
  return parts;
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
 * `signal` aborts or the run cannot begin, as with a spent budget.
 */
export async function extractText(
  resolved: ResolvedReply,
  extractionId: string | undefined,
  { schema, maxAttempts, instructions }: ExtractionSpec,
  { text, mediaId, mediaIds = [], leftOut = [], refusal }: RowInput,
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
  let extracted: Extracted | undefined;

  async function write(run: OpenRun): Promise<Finish> {
    if (refusal) throw fromFailure(refusal);
    if (!text.trim()) throw new ParlorError("INVALID_PARAMETER", "This row has no text in the chosen column.");
    await openChain(resolved, history, { step: 1, signal: run.signal, shared: {} }).check(
      [text, instructions ?? ""].filter(Boolean),
    );
    // When a new model call starts, the earlier output is reclassified as reasoning, so the run's text is the latest.
    function show(part: Part, isFirst: boolean): void {
      if (isFirst && run.log.length > 0) run.emit({ type: "reclassify" });
      run.emit(part);
    }
    const writing = startWriting(run, resolved, history);
    const ask: Session["ask"] = (draft, output) => takeJsonStep(writing, draft, output, show);
    const file = mediaId ? await requireFile(owner, mediaId) : undefined;
    if (file) requireSendable(model, file);
    for (const message of leftOut) run.warnings.push({ code: "FILE_LEFT_OUT", message });
    const job = {
      text,
      media: file ? [await mediaPart(model, file)] : await openMedia(run, model, mediaIds),
      instructions,
      options: config.options.values,
      onProgress,
    };
    extracted = await fromText({ model, maxAttempts, calls, ask }, target, job);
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
