import type { Message } from "@/lib/base/message/message";
import type { DocumentPart, Part } from "@/lib/base/message/part";
import { applyReclassify } from "@/lib/base/message/parts";
import { type FencedBlock, fencedBlocksOf } from "./fenced-blocks";
import { extensionOf, isWorthOpening, MAX_DOCUMENT_LENGTH, previewKindOf } from "./languages";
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

/** How many of the documents that changed last a block without a name is compared with. */
const RECENT = 12;
const MIN_LIKENESS = 0.5;

export const latestOf = ({ versions }: ChatDocument): DocumentVersion => versions.at(-1) as DocumentVersion;

const keyOf = (name: string): string => name.trim().toLowerCase();

export const documentNamed = (documents: ChatDocument[], name: string): ChatDocument | undefined =>
  documents.find((document) => keyOf(document.name) === keyOf(name));

export const isHandEdit = (part: Part): part is DocumentPart => part.type === "document" && part.by === "user";

/** Whether an edit that a question holds was made after its reply had begun. */
export const isDuring = ({ at }: DocumentPart, reply: Message | undefined): boolean =>
  reply?.createdAt !== undefined && new Date(at ?? 0) >= new Date(reply.createdAt);

/** Each word with the one before it. */
function pairsOf(content: string): Set<string> {
  const words = content.match(/\w+|[^\s\p{P}\p{S}]/gu) ?? [];
  return new Set(words.map((word, index) => `${words[index - 1]} ${word}`));
}

/** A name for a block that has none, before any number that makes it unique. */
export function defaultName({ language, content, caption }: FencedBlock): string {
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
  /** The edits that the last question holds. */
  private held: { part: DocumentPart; messageId?: string }[] = [];
  /** The version that each edit by hand has led to. */
  readonly outcomes = new Map<DocumentPart, { version: DocumentVersion; before: string }>();

  add(message: BranchMessage): void {
    this.release((part) => message.role === "user" || !isDuring(part, message));
    if (message.role === "user") {
      this.held = message.parts.filter(isHandEdit).map((part) => ({ part, messageId: message.id }));
      return;
    }
    let text = "";
    for (const part of applyReclassify(message.parts)) {
      if (part.type === "text") text += part.text;
      if (part.type !== "document" && part.type !== "tool_call") continue;
      this.addBlocks(text, message.id);
      text = "";
      if (part.type === "document") this.addPart(part, message.id);
    }
    this.addBlocks(text, message.id);
    this.release(() => true);
  }

  named(name: string): ChatDocument | undefined {
    return this.byName.get(keyOf(name));
  }

  /** In the order in which they first appeared. */
  finish(): ChatDocument[] {
    this.release(() => true);
    return [...this.byName.values()];
  }

  private release(isDue: (part: DocumentPart) => boolean): void {
    const due = this.held.filter(({ part }) => isDue(part));
    this.held = this.held.filter(({ part }) => !isDue(part));
    for (const { part, messageId } of due) this.addHandEdit(part, messageId);
  }

  private addPart(part: DocumentPart, messageId: string | undefined): void {
    const { by, name, language, content, after = "" } = part;
    this.release((held) => by === "user" || (held.name === name && (held.at ?? "") <= after));
    if (by === "user") this.addHandEdit(part, messageId);
    else this.addVersion(name, language, { content, by, messageId });
  }

  private addHandEdit(part: DocumentPart, messageId: string | undefined): void {
    const { name, language, content, base, at } = part;
    const before = this.byName.get(keyOf(name))?.versions.at(-1)?.content;
    const version: DocumentVersion = { content, by: "user", messageId, editedAt: at };
    if (base !== undefined && before !== undefined && before !== base) {
      const { text, hasClashed } = mergeTexts(base, content, before);
      version.content = text;
      version.merge = hasClashed ? "clashed" : "clean";
    }
    this.outcomes.set(part, { version, before: before ?? "" });
    this.addVersion(name, language, version);
  }

  private addBlocks(text: string, messageId: string | undefined): void {
    // Two blocks of one text are seldom versions of each other.
    const written = new Set<ChatDocument>();
    for (const block of fencedBlocksOf(text)) {
      const { language, content, name } = block;
      if (content.length > MAX_DOCUMENT_LENGTH) continue;
      if (language === "diff") this.addDiff(block, messageId);
      else if (name ?? isWorthOpening(language, content)) {
        const version: DocumentVersion = { content, by: "model", messageId };
        const chosen = name ?? this.mostAlike(language, version, written)?.name ?? this.newName(block);
        written.add(this.addVersion(chosen, language, version));
      }
    }
  }

  private addDiff({ content, name }: FencedBlock, messageId: string | undefined): void {
    const edit = editOfDiff(content);
    const candidates = name ? [this.byName.get(keyOf(name))] : this.recent;
    const document = candidates.findLast((each) => each && occursOnce(latestOf(each).content, edit.find));
    const changed = document && applyEdits(latestOf(document).content, [edit]);
    if (document && changed !== undefined && changed.length <= MAX_DOCUMENT_LENGTH)
      this.addVersion(document.name, document.language, { content: changed, by: "model", messageId });
  }

  private pairsIn(version: DocumentVersion): Set<string> {
    const pairs = this.pairs.get(version) ?? pairsOf(version.content);
    this.pairs.set(version, pairs);
    return pairs;
  }

  private mostAlike(language: string, version: DocumentVersion, except: Set<ChatDocument>): ChatDocument | undefined {
    let best: ChatDocument | undefined;
    let bestLikeness = MIN_LIKENESS;
    for (const document of this.recent) {
      if (document.language !== language || except.has(document)) continue;
      const own = this.pairsIn(version);
      const other = this.pairsIn(latestOf(document));
      const likeness = (2 * [...own].filter((pair) => other.has(pair)).length) / (own.size + other.size);
      if (!(likeness >= bestLikeness)) continue;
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
