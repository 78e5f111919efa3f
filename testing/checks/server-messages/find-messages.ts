import { globSync } from "node:fs";
import ts from "typescript";
import { CALLS_NOT_SHOWN, FILES_NOT_SHOWN, NAMES_NOT_SHOWN } from "./not-shown";
import { HOLE, isText, nodesIn, type TextNode, TextVariants } from "./text-variants";

const SOURCES = ["{app,db,lib}/**/*.ts", "engine/*.ts"];

/** Functions that put an argument into a message, where even a single word must be translated. */
const TAKES_A_NOUN = new Set(["notFound", "requireMine", "damaged", "locked", "notShown"]);

const TWO_WORDS = new RegExp(`[a-z]{2}[.,:]? ["(]?[a-z\\d${HOLE}]|[a-z\\d${HOLE}][")]?[.,:;]? [a-z]{2}`, "i");
/** After a full stop, or after a value that is a sentence of its own. */
const SENTENCE_BREAK = new RegExp(`(?<=[^.][.?])(?: +|(?=${HOLE}$))|(?<=^${HOLE}) (?=[A-Z][a-z])|\\n+`);
const FIELD_LABEL = new RegExp(`^(?:[a-z][\\w.${HOLE}]*|Idempotency-Key): (?=[A-Z"${HOLE}])`);
/** What `${quote && ` (${quote})`}` seems to give for an empty quote, and never does. */
const EMPTY_QUOTE = " ()";
/** Parlor speaks to a model in square brackets. */
const NOTE_TO_MODEL = /^\s*\[|\n\[/;

/** The sentences that the server can send to the page, as the catalogue's keys, each with a place that words it. */
export function findMessages(): Map<string, string> {
  const paths = globSync(SOURCES)
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => !/\.(test|d)\.ts$/.test(path))
    .filter((path) => !FILES_NOT_SHOWN.some((start) => path.startsWith(start)))
    .toSorted();
  return messagesInFiles(paths);
}

export function messagesInFiles(paths: string[]): Map<string, string> {
  const program = ts.createProgram(paths, { noResolve: true, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const messages = new Map<string, string>();
  for (const file of program.getSourceFiles())
    for (const [key, line] of messagesIn(file, checker))
      if (!messages.has(key)) messages.set(key, `${file.fileName}:${line}`);
  return messages;
}

function* messagesIn(file: ts.SourceFile, checker: ts.TypeChecker): Generator<[key: string, line: number]> {
  const variants = new TextVariants(file, checker);
  const texts = nodesIn(file)
    .filter(isText)
    .map((node) => ({ node, wordings: variants.of(node) }));
  for (const { node, wordings } of texts) {
    if (variants.inlined.has(node) || !isShown(node)) continue;
    const isNoun = TAKES_A_NOUN.has(calleeOf(node.parent));
    const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
    for (const wording of wordings) {
      const isMessage = isNoun || (TWO_WORDS.test(wording) && !NOTE_TO_MODEL.test(wording));
      if (isMessage) for (const key of keysOf(wording)) yield [key, line];
    }
  }
}

/** The name of the function that a node calls, if it is a call. */
function calleeOf(node: ts.Node): string {
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return "";
  return ts.isPropertyAccessExpression(node.expression) ? node.expression.name.text : node.expression.getText();
}

/** Judges a text by the nearest call, property or constant that takes it. */
function isShown(text: TextNode): boolean {
  for (let node: ts.Node = text; !ts.isStatement(node); node = node.parent) {
    const { parent } = node;
    if (ts.isExpressionStatement(parent) && node === text) return false;
    if (ts.isTaggedTemplateExpression(parent) || ts.isLiteralTypeNode(parent)) return false;
    if (ts.isPropertyAssignment(parent) && parent.name === node) return false;
    if (ts.isPropertyAssignment(parent) || ts.isVariableDeclaration(parent))
      return !NAMES_NOT_SHOWN.has(parent.name.getText());
    const isArgument = (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== node;
    if (isArgument) return !CALLS_NOT_SHOWN.has(calleeOf(parent));
  }
  return true;
}

/** A key is one sentence, with no field's name before it and no full stop, and with its values numbered from 0. */
function keysOf(wording: string): string[] {
  return wording
    .split(SENTENCE_BREAK)
    .map((sentence) => sentence.trim().replace(FIELD_LABEL, "").replace(/\.$/, ""))
    .filter((sentence) => /[a-z]{2}/i.test(sentence) && !sentence.endsWith(EMPTY_QUOTE))
    .map((sentence) => sentence.split(HOLE).reduce((key, piece, index) => `${key}{${index - 1}}${piece}`));
}
