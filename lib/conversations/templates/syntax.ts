/** The marks around a variable. Null means that the text has no variables at all. */
type Delimiters = [string, string] | null;

const BRACES: Delimiters = ["{", "}"];

type Piece = string | { variable: string } | { include: string };

export const VARIABLE_NAME = String.raw`[\p{L}_][\p{L}\p{N}\p{M}_]{0,63}`;

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

/** Only `{name}` and `{> Other template}` mean anything, so braces around anything else stay as they are. */
export function parseTemplate(text: string, delimiters: Delimiters = BRACES): Piece[] {
  if (!delimiters) return [text];
  const [open, close] = delimiters.map(literal);
  const pad = delimiters[0].length > 1 ? " ?" : "";
  const pattern = new RegExp(`${open}(?:${pad}(${VARIABLE_NAME})${pad}|>([^\\n{}]{1,102}?))${close}`, "gu");
  const pieces: Piece[] = [];
  let end = 0;
  for (const { 0: whole, 1: variable, 2: include = "", index } of text.matchAll(pattern)) {
    pieces.push(text.slice(end, index), variable ? { variable } : { include: include.trim() });
    end = index + whole.length;
  }
  return [...pieces, text.slice(end)];
}

export type Values = Record<string, string | number | boolean>;

/** Replaces each `{name}` that has a value, and leaves all other braces alone. */
export function fillKnown(text: string, values: Values): string {
  return text.replace(new RegExp(`\\{(${VARIABLE_NAME})\\}`, "gu"), (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}
