import { isParlorError } from "@/lib/base/errors/parlor-error";
import { viewOf } from "@/lib/base/message/message-view";
import type { FinishReason, Warning } from "@/lib/base/message/outcome";
import type { ApprovalPart, SourcePart } from "@/lib/base/message/part";
import { citedAgain, earlierPages } from "@/lib/base/message/source-numbers";
import { isHandEdit } from "@/lib/base/message/parts";
import { readBranch } from "@/lib/conversations/branch";
import { database } from "@/lib/platform/storage/database";
import { currentDraft } from "./current-draft";
import { checkNotEmpty } from "./empty-reply";
import type { History } from "./history";
import { learnedLimit } from "./learned-limits";
import { openFiles } from "./open-files";
import { openTables, unqueriedWarnings } from "./open-tables";
import { openProjectFiles } from "./project-files";
import { TablesRefused } from "./refusals";
import { isSearchRefused, searchFirstInstead } from "./search-fallback";
import { takeStep } from "./take-step";
import { runToolLoop } from "./tool-loop";
import { warnOfTrimming } from "./trimming-warnings";
import type { Writing } from "./writing";

// After this long, a history that was refused is offered whole again.
const STAYS_PLAIN_MS = 3_600_000;

/** Writes the reply to a history, or as much of it as can be written before the user approves some calls. */
export async function writeReply(writing: Writing): Promise<FinishReason | ApprovalPart[]> {
  const { run, resolved, history, progress } = writing;
  const { model, config } = resolved;
  run.warnings.push(...config.warnings);
  if (history.conversationId) progress.tokens ??= learnedLimit(history.conversationId, model.id);
  if (history.sent?.model === model.id) {
    const { tokenScale, plainness, plainSince = 0 } = history.sent;
    progress.tokenScale ??= tokenScale;
    if (Date.now() - plainSince < STAYS_PLAIN_MS) {
      progress.plainness ??= plainness;
      progress.plainSince ??= plainSince;
    }
  }
  try {
    const result = await writeWithFiles(writing);
    if (typeof result !== "string") return result;
    checkNotEmpty(writing, result);
    for (const part of citedAgain(run.log.since(0), earlierPages(history.messages))) writing.emit(part);
    return result;
  } finally {
    run.promptState = history.conversationId && run.info.purpose === "reply" ? progress.sent : undefined;
    warnOfTrimming(writing);
  }
}

/**
 * If the provider finds a file too long that was thought to fit, the reply begins again with excerpts of it. If it
 * refuses the tool for tables, the reply begins again with their text.
 */
async function writeWithFiles(given: Writing, mayBeginAgain = true): Promise<FinishReason | ApprovalPart[]> {
  const { run, progress } = given;
  const warnings: Warning[] = [];
  const { step, tokens } = progress;
  const withEdits = { ...given, history: await withHandEdits(given, warnings) };
  const withTables = { ...given, history: await openTables(withEdits) };
  const withProject = { ...given, history: await openProjectFiles(withTables, warnings) };
  const history = { ...(await openFiles(withProject, warnings)), unopened: given.history.messages };
  try {
    const result = await writeWithSearch({
      ...given,
      history,
      emit: citingFirst(given, history.project?.sources ?? []),
    });
    run.warnings.push(...warnings, ...(typeof result === "string" ? unqueriedWarnings(history, run.log.since(0)) : []));
    return result;
  } catch (error) {
    if (error instanceof TablesRefused) {
      progress.step = step;
      return writeWithFiles(given, mayBeginAgain);
    }
    const wasTooLong = isParlorError(error) && error.code === "TOKEN_LIMIT_EXCEEDED" && progress.tokens !== tokens;
    if (wasTooLong && mayBeginAgain && history.hasWholeTexts && run.log.length === 0) {
      progress.step = step;
      return writeWithFiles(given, false);
    }
    run.warnings.push(...warnings);
    throw error;
  }
}

async function withHandEdits(writing: Writing, warnings: Warning[]): Promise<History> {
  const { messages, firstParentId } = writing.history;
  // The first question that was loaded shows the edits that the turn before it holds.
  const turnBefore = await readBranch(database().query, firstParentId ?? null, 2);
  const hasEdits = [...turnBefore, ...messages].some(({ parts }) => parts.some(isHandEdit));
  return hasEdits ? (await import("./hand-edits")).openHandEdits(writing, warnings) : writing.history;
}

/** Adds sources just before the first other part, so that a request which is refused leaves the reply empty. */
function citingFirst({ run, emit }: Writing, sources: SourcePart[]): Writing["emit"] {
  if (sources.length === 0) return emit;
  const listed = viewOf(run.log.since(0)).sources;
  const due = sources.filter(
    ({ number, fileId }) => !listed.some((each) => each.number === number && each.fileId === fileId),
  );
  return (part) => {
    for (const source of due.splice(0)) emit(source);
    emit(part);
  };
}

/** If the provider refuses the way in which the reply was to search, Parlor searches first. */
async function writeWithSearch(writing: Writing): Promise<FinishReason | ApprovalPart[]> {
  const { resolved, progress } = writing;
  const { model, config } = resolved;
  const { step } = progress;
  if (config.search === "first")
    return write({ ...writing, history: await (await import("./search-first")).searchFirst(writing) });
  try {
    return await write(writing);
  } catch (error) {
    if (!isSearchRefused(config, error) || progress.step > step + 1) throw error;
    searchFirstInstead(model, config);
    progress.step = step;
    return writeWithSearch(writing);
  }
}

async function write(writing: Writing): Promise<FinishReason | ApprovalPart[]> {
  const { toolConfig, output } = writing.resolved.config;
  if (output) return (await import("./schema-reply")).replyInSchema(writing, output);
  if (toolConfig) return runToolLoop(writing, toolConfig);
  writing.progress.step++;
  return (await takeStep(writing, currentDraft(writing))).finishReason;
}
