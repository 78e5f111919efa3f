import { namesOfLater } from "@/lib/base/domain/tool";
import type { Tool } from "@/lib/base/plugin";
import type { OnlineTool, RegisteredTool } from "../tool";
import { calculator } from "./calculator";
import { dateTime } from "./date-time";
import { editDocument, readDocument, writeDocument } from "./documents";
import { makeImage } from "./make-image";
import { price } from "./price";
import { queryTables } from "./query-tables";
import { readPage } from "./read-page";
import { remember } from "./remember";
import { runJavaScript } from "./run-javascript";
import { searchHistory } from "./search-history";
import { setReminder } from "./set-reminder";
import { weather } from "./weather";
import { webSearch } from "./web-search";

export const localTools: Tool[] = [dateTime, calculator, setReminder, searchHistory, remember];
export const onlineTools: OnlineTool[] = [weather, price, readPage, webSearch];

/** The tools that came after release 0.1.0. Where a user has a tool by such a name, Parlor's takes its second name. */
export const laterTools: RegisteredTool[] = [
  makeImage,
  runJavaScript,
  writeDocument,
  editDocument,
  readDocument,
  queryTables,
];

/** The tools whose card in the page has Undo. There they run unasked, until the user sets a permission for them. */
export const undoableNames: string[] = [remember.name];

export const builtInNames: string[] = [...localTools, ...onlineTools].map(({ name }) => name);

/**
 * The default tools of a chat in the page, until someone chooses tools. Online tools apply only once switched on.
 * Searching the web has a switch of its own, and `query_tables` comes with an attached table.
 */
export const starterNames: string[] = [dateTime, calculator, setReminder, remember, weather, price, readPage]
  .map(({ name }) => name)
  .concat(laterTools.flatMap((tool) => (tool === queryTables ? [] : namesOfLater(tool.name))));
