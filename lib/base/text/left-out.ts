import { formatCount } from "./format-count";

const MAX_NAMES = 10;
const MAX_NAME_LENGTH = 80;

/** For each thing that a reader may leave out, the sentence that says so. It gets a count, or a list of names. */
const SENTENCES = {
  hiddenText: () => "Hidden text was left out.",
  deletedText: () => "Text that tracked changes have deleted was left out.",
  hiddenSheets: (names: string) => `Hidden sheets were left out: ${names}.`,
  hiddenRows: (count: string) => `Hidden or filtered rows were left out: ${count}.`,
  hiddenColumns: (count: string) => `Hidden columns were left out: ${count}.`,
  hiddenSlides: (numbers: string) => `These slides are hidden, and were left out: ${numbers}.`,
  pictures: (count: string) => `Pictures were left out: ${count}.`,
  drawings: () => "Pictures, charts or text boxes were left out.",
  printHeaders: () => "Headers or footers for printing were left out.",
  objects: (count: string) => `Embedded objects, such as files, recordings or old equations, were left out: ${count}.`,
  attachments: (names: string) => `Attached files were left out: ${names}.`,
  results: (count: string) => `Formulas that were saved without their results are given as formulas: ${count}.`,
  xfaForm: () => "This PDF has a form of the XFA kind, whose content may be missing. Print it to a new PDF to be sure.",
  symbols: (count: string) => `Symbols that could not be read are given as \ufffd: ${count}.`,
  furtherPictures: () => "Only the first of the file's pictures or pages was read.",
  brokenParts: () => "A part of the file is damaged or of an unknown kind, and was left out.",
};

export type Omission = keyof typeof SENTENCES;

/** Collects what a reader leaves out of a file's text. */
export class LeftOut {
  private readonly counts = new Map<Omission, number>();
  private readonly names = new Map<Omission, string[]>();

  count(what: Omission, count = 1): void {
    if (count > 0) this.counts.set(what, (this.counts.get(what) ?? 0) + count);
  }

  name(what: Omission, name: string): void {
    const names = this.names.get(what) ?? [];
    if (names.length < MAX_NAMES) names.push(name.slice(0, MAX_NAME_LENGTH).toWellFormed());
    else names[MAX_NAMES] = "…";
    this.names.set(what, names);
    this.count(what);
  }

  /** As a part of a file's details. */
  get details(): { leftOut?: string[] } {
    const sentences = (Object.keys(SENTENCES) as Omission[])
      .filter((what) => this.counts.has(what))
      .map((what) => SENTENCES[what](this.names.get(what)?.join(", ") ?? formatCount(this.counts.get(what) ?? 0)));
    return sentences.length > 0 ? { leftOut: sentences } : {};
  }
}
