import type { Tool } from "@/lib/base/plugin";
import type { OnlineTool } from "../tool";
import { calculator } from "./calculator";
import { dateTime } from "./date-time";
import { imageToolNames } from "./make-image";
import { price } from "./price";
import { readPage } from "./read-page";
import { remember } from "./remember";
import { searchHistory } from "./search-history";
import { setReminder } from "./set-reminder";
import { weather } from "./weather";
import { webSearch } from "./web-search";

export const localTools: Tool[] = [dateTime, calculator, setReminder, searchHistory, remember];
export const onlineTools: OnlineTool[] = [weather, price, readPage, webSearch];

/** The tools whose card in the page has Undo. There they run unasked, until the user sets a permission for them. */
export const undoableNames: string[] = [remember.name];

export const builtInNames: string[] = [...localTools, ...onlineTools].map(({ name }) => name);

/**
 * The default tools of a chat in the page, until someone chooses tools. Online tools apply only once switched on.
 * Searching the web has a switch of its own.
 */
export const starterNames: string[] = [dateTime, calculator, setReminder, remember, weather, price, readPage]
  .map(({ name }) => name)
  .concat(imageToolNames);
