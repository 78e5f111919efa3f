import { createCssVariablesTheme, createHighlighterCoreSync } from "shiki/core";
import { createJavaScriptRegexEngine } from "shiki/engine/javascript";
import { findLanguage } from "./languages";

export interface HighlightRequest {
  id: number;
  code: string;
  language: string;
}

export interface HighlightAnswer {
  id: number;
  /** The whole code in order, each piece with its kind, or "" if it is plain. None for an unknown language. */
  spans: [text: string, kind: string][];
}

/** A grammar is compiled within its first lines' time, which on a slow device takes more than Shiki's own half second. */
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
    if (last && (last[1] === kind || !text.trim())) last[0] += text;
    else spans.push([text, kind]);
  };
  let end = 0;
  for (const { content, offset, color } of highlighter
    .codeToTokensBase(code, { lang: found.name, theme: "kinds", ...LINE_LIMITS })
    .flat()) {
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
