import {
  applyTemplate,
  type Catalogue,
  parseTemplate,
  type Template,
  templatesOf,
  type ValueKind,
} from "./message-templates";

export interface Translated {
  text: string;
  /** False if a sentence was unknown, and has stayed in English. */
  isComplete: boolean;
}

export type TranslateMessage = (message: string) => Translated;

/** A sentence, with the space after it. */
interface Piece {
  text: string;
  gap: string;
}

interface Match {
  text: string;
  /** How many pieces it stands for. */
  length: number;
}

const FULL_STOP = "。";
const LIST_SEPARATORS = { "; ": "；", ", ": "、" };

// A form finds a field's name by the colon after it, so that stays as it is.
const AFTER_FIELD_NAME = parseTemplate("{0}: {1}", "{0:word}: {1:known}");
const AFTER_FILE_NAME = parseTemplate("{0}: {1}", "{0}: {1:known}");

/** A quotation makes one sentence look like several. */
const MAX_PIECES_IN_SENTENCE = 40;
const MAX_DEPTH = 8;
/** Roughly in characters read. Once it is spent, the rest of the message counts as unknown. */
const MAX_WORK = 5_000_000;
const WORK_OF_A_TRY = 20;

/** Translates the server's finished English messages, by finding the catalogue's sentences in them. */
export function createMessageTranslator(catalogue: Catalogue): TranslateMessage {
  const exact = new Map(Object.entries(catalogue));
  const templates = templatesOf(catalogue);
  return (message) => {
    const possible = [AFTER_FIELD_NAME, ...templates, AFTER_FILE_NAME].filter(({ literals }) =>
      literals.every((literal) => message.includes(literal)),
    );
    return new Translation(exact, possible).ofMessage(message);
  };
}

function splitIntoPieces(message: string): Piece[] {
  const parts = message.split(/((?<=[.?…])\s+|\n+)/);
  const pieces: Piece[] = [];
  for (let index = 0; index < parts.length; index += 2)
    pieces.push({ text: parts[index] ?? "", gap: parts[index + 1] ?? "" });
  return pieces.filter(({ text, gap }) => text || gap);
}

function endsInsideQuotation(text: string): boolean {
  const count = (mark: string): number => text.split(mark).length - 1;
  return count("(") !== count(")") || count('"') % 2 === 1;
}

/** The work on one message. */
class Translation {
  private work = 0;
  private depth = 0;

  constructor(
    private readonly exact: Map<string, string>,
    private readonly templates: Template[],
  ) {}

  ofMessage(message: string): Translated {
    const pieces = splitIntoPieces(message);
    let text = "";
    let isComplete = pieces.length > 0;
    let start = 0;
    while (start < pieces.length) {
      const match = this.sentenceAt(pieces, start);
      const end = start + (match?.length ?? 1);
      const last = pieces[end - 1] as Piece;
      const keepsGap = !match || last.gap.includes("\n") || !/[。？]$/.test(match.text);
      text += (match ?? last).text + (keepsGap ? last.gap : "");
      isComplete &&= Boolean(match);
      start = end;
      const isUnknownValue = !isComplete && this.depth > 0;
      if (isUnknownValue) break;
    }
    return { text, isComplete };
  }

  /** The shortest known sentence that begins at a piece, and if possible does not end inside a quotation. */
  private sentenceAt(pieces: Piece[], start: number): Match | undefined {
    let fallback: Match | undefined;
    let before = "";
    for (const [index, piece] of pieces.slice(start, start + MAX_PIECES_IN_SENTENCE).entries()) {
      const english = before + piece.text;
      if (!this.spend(english.length)) break;
      const text = this.ofSentence(english);
      if (text !== undefined) {
        const match = { text, length: index + 1 };
        if (!endsInsideQuotation(english)) return match;
        fallback ??= match;
      }
      before = english + piece.gap;
    }
    return fallback;
  }

  private ofSentence(english: string): string | undefined {
    if (!english.endsWith(".")) return this.ofPhrase(english);
    const phrase = this.ofPhrase(english.slice(0, -1));
    return phrase?.concat(phrase.endsWith(FULL_STOP) ? "" : FULL_STOP);
  }

  private ofPhrase(english: string): string | undefined {
    const exact = this.exact.get(english);
    if (exact !== undefined) return exact;
    for (const template of this.templates) {
      if (!this.spend(0)) return undefined;
      const text = applyTemplate(
        template,
        english,
        (value, kind) => this.ofValue(value, kind),
        () => this.spend(english.length),
      );
      if (text !== undefined) return text;
    }
    return undefined;
  }

  private ofValue(value: string, kind: ValueKind): string | undefined {
    if (kind === "verbatim") return value;
    if (kind === "word") return /^\S+$/.test(value) ? value : undefined;
    const text = this.ofList(value) ?? this.ofKnown(value);
    return kind === "known" ? text : (text ?? value);
  }

  private ofList(value: string): string | undefined {
    for (const [english, separator] of Object.entries(LIST_SEPARATORS)) {
      if (!value.includes(english) || !this.spend(value.length)) continue;
      const items = value.split(english).map((item) => this.ofKnown(item));
      if (!items.includes(undefined)) return items.join(separator);
    }
    return undefined;
  }

  /** All or nothing, so that a provider's words are never half translated. */
  private ofKnown(value: string): string | undefined {
    if (this.depth === MAX_DEPTH || !this.spend(value.length)) return undefined;
    this.depth += 1;
    const { text, isComplete } = this.ofMessage(value);
    this.depth -= 1;
    return isComplete ? text : undefined;
  }

  /** Tells whether there is work left. */
  private spend(characters: number): boolean {
    this.work += characters + WORK_OF_A_TRY;
    return this.work < MAX_WORK;
  }
}
