import { namesOfLater } from "@/lib/base/domain/tool";
import type { Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import { fileIdsIn } from "@/lib/base/message/part-contents";
import { toolRunsOf } from "@/lib/base/message/tool-parts";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { type TableFile, tableFilesAmong, tableFormatOf } from "@/lib/content/files/file-tables";
import { type FileRow, findFiles } from "@/lib/content/files/files";
import { beginsTurn } from "@/lib/models/prompts/sent-messages";
import { callsTools } from "@/lib/models/providers/tool-support";
import { queryTables } from "@/lib/steering/tools/built-in/query-tables";
import { readPermissions } from "@/lib/steering/tools/permissions";
import { loadTools } from "@/lib/steering/tools/registry";
import { MAX_TOOLS } from "@/lib/steering/tools/tool-input";
import { describeTables } from "./describe-tables";
import type { History, TableBrief } from "./history";
import type { Writing } from "./writing";

/** A table that can be queried is also sent as text, if it takes at most this much. */
const MAX_WHOLE_TOKENS = 8000;
const PROSE_LENGTH = 50;
const SHARE_OF_WINDOW = 0.25;

/** A table of reviews or the like is meant to be read too, so it is sent as any other text is. */
const holdsProse = ({ tables }: TableFile): boolean =>
  tables.some(({ sample }) => sample.flat().some((value) => String(value).length >= PROSE_LENGTH));

/** The project's files and then the branch's, oldest first, so that a table keeps its name. */
export async function filesOf({ resolved: { config }, history }: Writing): Promise<FileRow[]> {
  const attached = (history.unopened ?? history.messages).flatMap(({ parts }) => fileIdsIn(parts));
  const ids = [...new Set([...(config.project?.fileIds ?? []), ...(history.earlierFileIds ?? []), ...attached])];
  const found = await findFiles(config.user, ids);
  return ids.flatMap((id) => found.get(id) ?? []);
}

/**
 * Adds the tool for tables if the reply may have it, and returns its name. It changes `config` in place, because a reply
 * that pauses stores that object.
 */
async function offerTool({ resolved: { model, config }, progress }: Writing): Promise<string | undefined> {
  const [all, permissionOf] = await Promise.all([loadTools(config.user), readPermissions(config.user)]);
  const tool = namesOfLater(queryTables.name)
    .map((name) => all.get(name))
    .find((each) => each?.source === "built-in");
  if (!tool || progress.toolsRefused || config.toolConfig?.callers.includes(tool.name)) return undefined;
  const { name, description, parameters } = tool;
  const canWait = (config.toolConfig ?? config.tableTool)?.canWait;
  const mayRun = permissionOf(tool) === "always" || (permissionOf(tool) === "ask" && canWait);
  if (!mayRun) return undefined;
  if (config.tools.some((each) => each.name === name)) return name;
  const mayAdd = callsTools(model) !== false && config.tools.length < MAX_TOOLS;
  if (!config.tableTool || !mayAdd) return undefined;
  config.tools = [...config.tools, { name, description, parameters }];
  config.toolConfig ??= config.tableTool;
  return name;
}

/** Decides what the model is told of each attached table, and gives it the tool to query them. */
export async function openTables(writing: Writing): Promise<History> {
  const { run, resolved, history } = writing;
  const files = (await filesOf(writing)).filter(({ name, kind }) => tableFormatOf(name, kind));
  const tableFiles = await tableFilesAmong(resolved.config.user, files, run.signal);
  const toolName = tableFiles.length > 0 ? await offerTool(writing) : undefined;
  const tables = new Map<string, TableBrief>(tableFiles.map(({ file }) => [file.id, { replacesText: false }]));
  // The window as it is set, and not as it was measured, so that the choice stays the same from turn to turn.
  const room = Math.min(resolved.model.contextSize, resolved.config.window?.tokens ?? Infinity) * SHARE_OF_WINDOW;
  for (const tableFile of toolName ? tableFiles : []) {
    const description = describeTables(tableFile, toolName as string, room);
    const { id, tokens } = tableFile.file;
    const isLong = tokens > Math.min(MAX_WHOLE_TOKENS, room - estimateTokens(description));
    tables.set(id, { description, toolName, replacesText: isLong && !holdsProse(tableFile) });
  }
  return { ...history, tables };
}

/** The file with the size that it has in a prompt. */
export function withTableSize({ tables }: History, file: FileRow): FileRow {
  const { description, replacesText } = tables?.get(file.id) ?? {};
  return description ? { ...file, tokens: estimateTokens(description) + (replacesText ? 0 : file.tokens) } : file;
}

/** Whether a file is a table that the model cannot query, so that excerpts of it would give wrong totals. */
export function isUnqueried({ tables }: History, { id, name, kind, details }: FileRow): boolean {
  const brief = tables?.get(id);
  return brief ? !brief.description : details.tableProblem !== undefined && tableFormatOf(name, kind) !== undefined;
}

/** For a finished reply to a question that attached a table, if the model knows only its outline. */
export function unqueriedWarnings({ tables, unopened = [] }: History, reply: Part[]): Warning[] {
  const answered = new Set(toolRunsOf(reply).flatMap(({ name, outcome }) => (outcome?.result ? name : [])));
  return (unopened.findLast(beginsTurn)?.parts ?? []).flatMap((part) => {
    const brief = part.type === "attachment" ? tables?.get(part.fileId ?? "") : undefined;
    if (part.type !== "attachment" || !brief?.replacesText || answered.has(brief.toolName ?? "")) return [];
    const message = `The model did not query ${part.name}, and saw only its columns and first rows. Do not trust any total that it gave.`;
    return { code: "TABLE_PARTLY_SEEN", message };
  });
}

export const partlySeen = ({ name }: FileRow): Warning => ({
  code: "TABLE_PARTLY_SEEN",
  message: `The model saw only a part of ${name}, and could not query it. Do not trust its totals or counts.`,
});

export const ONLY_SOME_ROWS =
  "It is a table, and you see only some of its rows, so you cannot know its totals, counts or averages. Say so if you are asked for one";
