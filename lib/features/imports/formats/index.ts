import type { Format } from "../incoming";
import { chatgpt } from "./chatgpt";
import { claude } from "./claude";
import { deepSeek } from "./deepseek";
import { gemini, isGeminiActivity } from "./gemini";
import { isObject } from "./lenient";
import { libreChat } from "./librechat";
import { isLobeChatExport, lobeChat } from "./lobechat";
import { openWebUi } from "./open-webui";
import { parlor } from "./parlor";

export const PRODUCTS = "Parlor, ChatGPT, Claude, Gemini, DeepSeek, Open WebUI, LibreChat or LobeChat";

const FORMATS = [parlor, deepSeek, chatgpt, claude, libreChat, openWebUi, gemini, lobeChat];

export function formatOf(value: unknown): Format | undefined {
  return isObject(value) ? FORMATS.find((format) => format.matches(value)) : undefined;
}

/** Whether a top-level value of a file is a conversation, a part of one, or holds several. */
export function isChatHistory(value: unknown): boolean {
  return isObject(value) && (formatOf(value) !== undefined || isGeminiActivity(value) || isLobeChatExport(value));
}
