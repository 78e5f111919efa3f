import type { Evidence } from "@/lib/base/domain/extraction";
import type { Row } from "./read-extractions";

const CONTEXT_LENGTH = 30;

/** `quote` is the value as the text has it, and `context` has some words on either side too. */
export type QuotedEvidence = Evidence & { quote?: string; context?: string };

/** Evidence that can be checked without the text at hand. */
export function quotedEvidence({ text: given, recognizedText: text = given, evidence = [] }: Row): QuotedEvidence[] {
  return evidence.map((each) => {
    const { start, end } = each;
    if (start === undefined || end === undefined) return each;
    const before = text.slice(Math.max(0, start - CONTEXT_LENGTH), start);
    const after = text.slice(end, end + CONTEXT_LENGTH);
    const quote = text.slice(start, end);
    const lead = start > CONTEXT_LENGTH ? `…${before.replace(/^\S*\s/, "")}` : before;
    const tail = end + CONTEXT_LENGTH < text.length ? `${after.replace(/\s\S*$/, "")}…` : after;
    return { ...each, quote, context: `${lead}«${quote}»${tail}`.replace(/\s+/g, " ").trim().toWellFormed() };
  });
}

/** For a cell beside the value. */
export function evidenceText({ context, page, expected, corrected }: QuotedEvidence): string {
  const missing = expected === false ? "the model's own words" : "NOT IN THE TEXT";
  const place = context && (page ? `page ${page}: ${context}` : context);
  return corrected ? ["checked by hand", place].filter(Boolean).join("; ") : (place ?? missing);
}
