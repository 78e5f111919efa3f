import { createCssVariablesTheme, createHighlighterCoreSync } from "shiki/core";
import { createJavaScriptRegexEngine } from "shiki/engine/javascript";
import { findLanguage } from "./languages";

/** A message to the worker. The answer carries the same `id`. */
export interface HighlightRequest {
  id: number;
  code: string;
  language: string;
}

/** The worker's answer to one request. */
export interface HighlightAnswer {
  id: number;
  /** The whole code in order, each piece with its token kind ("" for plain text). Empty for an unknown language. */
  spans: [text: string, kind: string][];
}

/**
 * Compiling a grammar counts against the time limit of its first lines, and on a slow device takes longer than Shiki's
 * default of 500 ms.
 */
const LINE_LIMITS = { tokenizeMaxLineLength: 2000, tokenizeTimeLimit: 10_000 };

const highlighter = createHighlighterCoreSync({
  themes: [createCssVariablesTheme({ name: "kinds" })],
  langs: [],
  engine: createJavaScriptRegexEngine({ forgiving: true }),
});

async function spansOf({ code, language }: HighlightRequest): Promise<HighlightAnswer["spans"]> {
  const found = findLanguage(language);
  if (!found) return [];
  await highlighter.loadLanguage(found.load());
  const spans: HighlightAnswer["spans"] = [];
  const add = (text: string, kind: string): void => {
    const last = spans.at(-1);
    const continuesLast = last && (last[1] === kind || !text.trim());
    if (continuesLast) last[0] += text;
    else spans.push([text, kind]);
  };
  const tokens = highlighter.codeToTokensBase(code, { lang: found.name, theme: "kinds", ...LINE_LIMITS }).flat();
  let end = 0;
  for (const { content, offset, color } of tokens) {
    add(code.slice(end, offset), "");
    add(content, /token-(comment|constant|function|keyword|string|inserted|deleted)/.exec(color ?? "")?.[1] ?? "");
    end = offset + content.length;
  }
  add(code.slice(end), "");
  return spans;
}

addEventListener("message", ({ data }: MessageEvent<HighlightRequest>) => {
  void spansOf(data)
    .catch(() => [])
    .then((spans) => postMessage({ id: data.id, spans } satisfies HighlightAnswer));
});
