import { MAX_NESTING } from "@/lib/base/text/nesting";

/** A value, and where it ended. A number that JavaScript would round is NaN in it. */
export type Parsed = { value: unknown; end: number; inexact: boolean } | { problem: string; at: number };

const CLOSERS: Record<string, string> = { '"': '"', "'": "'", "“": "”", "”": "”", "‘": "’" };
const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", "/": "/", "\\": "\\" };
const WORDS = new Map<string, unknown>([
  ["true", true],
  ["True", true],
  ["false", false],
  ["False", false],
  ["null", null],
  ["None", null],
]);
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const NAME = /[\p{L}_$][\p{L}\p{N}_$]*/uy;
const SPACE = /\s*/y;
const ELLIPSIS = /\.\.\.|…/;
const OMISSION = /\b(etc|omitted|truncated|so on|remaining|rest|more|others?)\b|省略|其余|同上/i;
// What may follow the last value of a reply that lacks its closing brace: a closing fence, or a line of prose.
const AFTERWORD = /^(```|\p{L}[^\n"':：{}]*(\n|$))[^{}"]*$/u;

function digitsOf(literal: string): string {
  const mantissa = literal.replace(/[eE].*/, "").replace(/\D/g, "");
  let end = mantissa.length;
  while (mantissa[end - 1] === "0") end--;
  return mantissa.slice(0, end).replace(/^0+/, "");
}

/** NaN if the number would not be written back as the same number. */
export function exactNumber(literal: string): number {
  const number = Number(literal);
  if (literal.length < 16 && !/e/i.test(literal)) return number;
  if (!Number.isFinite(number) || digitsOf(String(number)) !== digitsOf(literal)) return NaN;
  return /^-?\d+$/.test(literal) && BigInt(number) !== BigInt(literal) ? NaN : number;
}

/** Plain assignment would take `__proto__` for the prototype. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

const LEFT_OUT = "a comment stands for data that was left out";
const FAULT = Symbol("fault");

/**
 * Parses JSON, tolerating only syntax errors that are unambiguous. It is written here because jsonrepair also guesses:
 * it closes strings and lists that were cut off, fills in null, and skips "...". JSON.parse rounds long numbers, and
 * keeps the last of two values for one name.
 */
class Parser {
  inexact = false;
  problem = "";
  private comment = { text: "", end: -1, ownLine: false };

  constructor(
    private readonly text: string,
    public at: number,
  ) {}

  value(depth: number): unknown {
    if (depth > MAX_NESTING) this.fail(`it nests deeper than ${MAX_NESTING} levels`);
    const next = this.peek();
    if (next === "{") return this.object(depth);
    if (next === "[") return this.list(depth);
    if (CLOSERS[next]) return this.string();
    const literal = this.take(NUMBER);
    if (literal) {
      const number = exactNumber(literal);
      this.inexact ||= Number.isNaN(number);
      return number;
    }
    const word = this.take(NAME);
    if (WORDS.has(word)) return WORDS.get(word);
    this.at -= word.length;
    return this.fail("a value was expected");
  }

  /** The next character that is neither space nor comment. Empty at the end. */
  peek(): string {
    const { text } = this;
    for (;;) {
      const code = text.charCodeAt(this.at);
      if (code <= 32 || code > 126) this.take(SPACE);
      const isLineComment = text[this.at] === "#" || text.startsWith("//", this.at);
      const isComment = isLineComment || text.startsWith("/*", this.at);
      if (!isComment) return text[this.at] ?? "";
      const closer = isLineComment ? "\n" : "*/";
      const found = text.indexOf(closer, this.at + closer.length);
      if (found === -1 && closer !== "\n") this.fail("a comment is not closed");
      const end = found === -1 ? text.length : found + closer.length;
      const ownLine = /(^|[\n[])[ \t]*$/.test(text.slice(Math.max(0, this.at - 80), this.at));
      this.comment = { text: text.slice(this.at, end), end, ownLine };
      if (ELLIPSIS.test(this.comment.text)) this.fail(LEFT_OUT);
      this.at = end;
    }
  }

  private object(depth: number): unknown {
    const object: Record<string, unknown> = {};
    this.at++;
    while (this.peek() !== "}") {
      const key = this.key();
      if (this.peek() !== ":") this.fail("a colon was expected");
      this.at++;
      const value = this.value(depth + 1);
      if (Object.hasOwn(object, key) && JSON.stringify(object[key]) !== JSON.stringify(value))
        this.fail(`"${key.slice(0, 100)}" is given twice, with different values`);
      setOwn(object, key, value);
      const end = this.at;
      const next = this.peek();
      if (next === ",") this.at++;
      else if (next !== "}") {
        // Only the outermost object may lack its closing brace.
        const endsUnclosed = depth === 0 && (next === "" || this.isAfterword(end));
        if (endsUnclosed) return object;
        this.fail("a comma or a closing brace was expected");
      }
    }
    this.at++;
    return object;
  }

  private key(): string {
    const next = this.peek();
    if (CLOSERS[next]) return this.string();
    const name = this.take(NAME);
    if (!name) this.fail("a name was expected");
    return name;
  }

  private isAfterword(valueEnd: number): boolean {
    const rest = this.text.slice(this.at);
    if (rest.length >= 2000) return false;
    const isSetApart = rest.startsWith("`") || this.text.slice(valueEnd, this.at).includes("\n");
    return isSetApart && AFTERWORD.test(rest);
  }

  private list(depth: number): unknown {
    const list: unknown[] = [];
    const start = this.at;
    this.at++;
    while (this.peek() !== "]") {
      list.push(this.value(depth + 1));
      const next = this.peek();
      if (next === ",") this.at++;
      else if (next !== "]") this.fail("a comma or a closing bracket was expected");
    }
    // A comment where the next item would be is a model's way of saying "and so on".
    const { text, end, ownLine } = this.comment;
    const endsInComment = end > start && !this.text.slice(end, this.at).trim();
    if (endsInComment) {
      const standsForItems = ownLine || OMISSION.test(text);
      if (standsForItems) this.fail(LEFT_OUT);
    }
    this.at++;
    return list;
  }

  private string(): string {
    const { text } = this;
    const closer = CLOSERS[text[this.at] as string];
    let result = "";
    this.at++;
    for (let start = this.at; this.at < text.length; this.at++) {
      const character = text[this.at];
      if (character === closer) {
        result += text.slice(start, this.at);
        this.at++;
        return result;
      }
      if (character !== "\\") continue;
      result += text.slice(start, this.at) + this.escape();
      start = this.at + 1;
    }
    return this.fail("a string is not closed");
  }

  private escape(): string {
    this.at++;
    const letter = this.text[this.at] ?? "";
    const code = letter === "u" ? this.text.slice(this.at + 1, this.at + 5) : "";
    if (/^[\da-f]{4}$/i.test(code)) {
      this.at += 4;
      return String.fromCharCode(Number.parseInt(code, 16));
    }
    if (CLOSERS[letter]) return letter;
    return ESCAPES[letter] ?? this.fail("a backslash begins no known escape");
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text)?.[0] ?? "";
    this.at += match.length;
    return match;
  }

  private fail(problem: string): never {
    this.problem = problem;
    throw FAULT;
  }
}

/** Parses the value that begins at `start`. With `whole`, only white space and comments may follow it. */
export function parseLenient(text: string, start = 0, whole = false): Parsed {
  const parser = new Parser(text, start);
  try {
    const value = parser.value(0);
    if (whole && parser.peek() !== "") return { problem: "more follows the value", at: parser.at };
    return { value, end: parser.at, inexact: parser.inexact };
  } catch (error) {
    if (error !== FAULT) throw error;
    return { problem: parser.problem, at: parser.at };
  }
}
