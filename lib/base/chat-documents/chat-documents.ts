import type { Message } from "@/lib/base/message/message";
import type { DocumentPart } from "@/lib/base/message/part";
import { applyReclassify, isHandEdit } from "@/lib/base/message/parts";
import { type FencedBlock, fencedBlocksOf } from "./fenced-blocks";
import { extensionOf, isWorthOpening, MAX_DOCUMENT_LENGTH, previewKindOf } from "./languages";
import { likenessOf, mayBeExcerpt, omitsPartOf, pairsOf } from "./likeness";
import { mergeTexts } from "./merge";
import { applyEdits, editOfDiff, occursOnce } from "./text-edits";

export interface DocumentVersion {
  content: string;
  by: DocumentPart["by"];
  messageId?: string;
  /** With `merge`, only for an edit by hand. */
  editedAt?: string;
  /** Whether it was joined with changes that were made meanwhile, and whether any of those had to give way. */
  merge?: "clean" | "clashed";
}

/** A page, a text or a file of code that a branch holds. It has at least one version, and the oldest comes first. */
export interface ChatDocument {
  name: string;
  language: string;
  versions: DocumentVersion[];
}

export type BranchMessage = Message & { id?: string };

interface HeldEdit {
  part: DocumentPart;
  messageId?: string;
}

/** How many of the documents that changed last a block without a name is compared with. */
const RECENT = 12;

export const latestOf = ({ versions }: ChatDocument): DocumentVersion => versions.at(-1) as DocumentVersion;

const keyOf = (name: string): string => name.trim().toLowerCase();

export const documentNamed = (documents: ChatDocument[], name: string): ChatDocument | undefined =>
  documents.find((document) => keyOf(document.name) === keyOf(name));

/** Whether an edit that a question holds was made after its reply had begun. */
const isDuring = ({ at }: DocumentPart, reply: Message | undefined): boolean =>
  reply?.createdAt !== undefined && new Date(at ?? 0) >= new Date(reply.createdAt);

/** A name for a block that has none, before any number that makes it unique. */
export function defaultName({ language, content, name, caption }: FencedBlock): string {
  // A block that has a name and needs another is an excerpt.
  if (name) return `excerpt.${extensionOf(language)}`;
  const kind = previewKindOf(language, content);
  const title = kind === "page" ? /<title>([^<]{1,60})<\/title>/i.exec(content)?.[1]?.trim() : undefined;
  return `${title || caption?.slice(0, 60) || kind || "code"}.${extensionOf(language)}`;
}

export function unusedName(wanted: string, isTaken: (name: string) => boolean, from = 2): string {
  let name = wanted;
  for (let count = from; isTaken(name); count++) name = wanted.replace(/\.[^.]*$|$/, `-${count}$&`);
  return name;
}

/**
 * Works out a branch's documents from its messages, which are added oldest first. Their versions are the code blocks of
 * replies and the parts that tools and edits by hand have left. So they go wherever their messages go.
 */
export class BranchDocuments {
  private readonly byName = new Map<string, ChatDocument>();
  /** The documents that changed last, the newest at the end. */
  private recent: ChatDocument[] = [];
  private readonly pairs = new WeakMap<DocumentVersion, Set<string>>();
  private readonly nameCounts = new Map<string, number>();
  /** The edits by hand that are yet to be applied. Those made during or after a reply are applied at its end. */
  private held: HeldEdit[] = [];
  /** The edits that a tool of this reply has built on. The model has not seen them, and may yet write over them. */
  private builtOn: HeldEdit[] = [];
  /** For each document that has been edited by hand since the last question, its text before that. */
  private readonly edited = new Map<ChatDocument, string>();
  private awaitsReply = false;

  add(message: BranchMessage): void {
    const edits = message.parts.filter(isHandEdit).map((part) => ({ part, messageId: message.id }));
    if (this.awaitsReply) this.editsBefore(message.role === "assistant" ? message : undefined);
    this.held.push(...edits);
    this.awaitsReply = message.role === "user";
    if (this.awaitsReply) return;
    let text = "";
    for (const part of applyReclassify(message.parts)) {
      if (part.type === "text") text += part.text;
      const isWritten = part.type === "document" && part.by === "model";
      if (!isWritten && part.type !== "tool_call") continue;
      this.addBlocks(text, message.id);
      text = "";
      if (isWritten) this.addPart(part, message.id);
    }
    this.addBlocks(text, message.id);
    this.release(() => true);
    this.builtOn = [];
  }

  /** Call it after adding a question. It gives what was edited by hand between the reply before and this question's. */
  editsBefore(reply: Message | undefined): { document: ChatDocument; before: string }[] {
    this.release((part) => !isDuring(part, reply));
    const edits = [...this.edited].map(([document, before]) => ({ document, before }));
    this.edited.clear();
    return edits;
  }

  named(name: string): ChatDocument | undefined {
    return this.byName.get(keyOf(name));
  }

  /** In the order in which they first appeared. */
  finish(): ChatDocument[] {
    this.release(() => true);
    return [...this.byName.values()];
  }

  private release(isDue: (part: DocumentPart) => boolean): HeldEdit[] {
    const due = this.held.filter(({ part }) => isDue(part));
    this.held = this.held.filter(({ part }) => !isDue(part));
    for (const edit of due) this.addHandEdit(edit);
    return due;
  }

  private addPart({ name, language, content, after }: DocumentPart, messageId: string | undefined): void {
    const version: DocumentVersion = { content, by: "model", messageId };
    if (after === undefined) return void this.addWhole(name, language, version);
    this.builtOn.push(...this.release((part) => keyOf(part.name) === keyOf(name) && (part.at ?? "") <= after));
    this.addVersion(name, language, version);
  }

  private addWhole(name: string, language: string, version: DocumentVersion): ChatDocument {
    const overwritten = this.builtOn.filter(({ part }) => keyOf(part.name) === keyOf(name));
    this.builtOn = this.builtOn.filter((edit) => !overwritten.includes(edit));
    this.held.unshift(...overwritten);
    return this.addVersion(name, language, version);
  }

  private addHandEdit({ part: { name, language, content, base, at }, messageId }: HeldEdit): void {
    const before = this.named(name)?.versions.at(-1)?.content;
    const version: DocumentVersion = { content, by: "user", messageId, editedAt: at };
    if (base !== undefined && before !== undefined && before !== base) {
      const { text, hasClashed } = mergeTexts(base, content, before);
      version.content = text;
      version.merge = hasClashed ? "clashed" : "clean";
    }
    const document = this.addVersion(name, language, version);
    if (!this.edited.has(document)) this.edited.set(document, before ?? "");
  }

  /** A block's name, unless the block shows only a part of the document that has it. */
  private nameOf({ name, caption, content }: FencedBlock): string | undefined {
    const whole = name && this.named(name)?.versions.at(-1)?.content;
    const isExcerpt = whole && (name === caption ? mayBeExcerpt : omitsPartOf)(content, whole);
    return isExcerpt ? undefined : name;
  }

  private addBlocks(text: string, messageId: string | undefined): void {
    // Two blocks of one text are seldom versions of each other.
    const written = new Set<ChatDocument>();
    for (const block of fencedBlocksOf(text)) {
      const { language, content } = block;
      const name = this.nameOf(block);
      if (content.length > MAX_DOCUMENT_LENGTH) continue;
      if (language === "diff") this.addDiff(block, messageId);
      else if (name ?? isWorthOpening(language, content)) {
        const version: DocumentVersion = { content, by: "model", messageId };
        const chosen = name ?? this.mostAlike(language, version, written)?.name ?? this.newName(block);
        written.add(this.addWhole(chosen, language, version));
      }
    }
  }

  private addDiff({ content, name }: FencedBlock, messageId: string | undefined): void {
    const edit = editOfDiff(content);
    const candidates = name ? [this.byName.get(keyOf(name))] : this.recent;
    const document = candidates.findLast((each) => each && occursOnce(latestOf(each).content, edit.find));
    // A model may show as a diff what it has just added with the tool.
    if (!document || (edit.replace.includes(edit.find) && latestOf(document).content.includes(edit.replace))) return;
    const changed = applyEdits(latestOf(document).content, [edit]);
    if (changed.length <= MAX_DOCUMENT_LENGTH)
      this.addVersion(document.name, document.language, { content: changed, by: "model", messageId });
  }

  private pairsIn(version: DocumentVersion): Set<string> {
    const pairs = this.pairs.get(version) ?? pairsOf(version.content);
    this.pairs.set(version, pairs);
    return pairs;
  }

  private mostAlike(language: string, version: DocumentVersion, except: Set<ChatDocument>): ChatDocument | undefined {
    let best: ChatDocument | undefined;
    let bestLikeness = 0;
    for (const document of this.recent) {
      if (document.language !== language || except.has(document)) continue;
      if (mayBeExcerpt(version.content, latestOf(document).content)) continue;
      const likeness = likenessOf(this.pairsIn(version), this.pairsIn(latestOf(document)));
      if (likeness === 0 || likeness < bestLikeness) continue;
      best = document;
      bestLikeness = likeness;
    }
    return best;
  }

  private newName(block: FencedBlock): string {
    const wanted = defaultName(block);
    const count = (this.nameCounts.get(wanted) ?? 0) + 1;
    this.nameCounts.set(wanted, count);
    return unusedName(wanted, (name) => this.byName.has(keyOf(name)), Math.max(2, count));
  }

  private addVersion(name: string, language: string, version: DocumentVersion): ChatDocument {
    const document = this.byName.get(keyOf(name)) ?? { name, language, versions: [] };
    const last = document.versions.at(-1);
    if (last) this.pairs.delete(last);
    document.versions.push(version);
    this.byName.set(keyOf(name), document);
    this.recent = [...this.recent.filter((each) => each !== document), document].slice(-RECENT);
    return document;
  }
}

export function documentsOf(messages: BranchMessage[]): ChatDocument[] {
  const documents = new BranchDocuments();
  for (const message of messages) documents.add(message);
  return documents.finish();
}
