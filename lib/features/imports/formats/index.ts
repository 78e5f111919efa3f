import type { Format } from "../incoming";
import { chatgpt } from "./chatgpt";
import { claude } from "./claude";
import { isObject } from "./lenient";
import { libreChat } from "./librechat";
import { openWebUi } from "./open-webui";
import { parlor } from "./parlor";

export const PRODUCTS = "Parlor, ChatGPT, Claude, Open WebUI or LibreChat";

export function formatOf(value: unknown): Format | undefined {
  return isObject(value)
    ? [parlor, chatgpt, claude, libreChat, openWebUi].find((format) => format.matches(value))
    : undefined;
}
