import { fenced } from "@/lib/base/markdown/fenced";
import type { DocumentPart } from "@/lib/base/message/part";
import { BranchDocuments, type BranchMessage, latestOf } from "./chat-documents";

export type ShownDocument = Pick<DocumentPart, "name" | "language" | "content" | "by">;

/** A document as a code block that keeps its name. */
export const documentBlock = ({ name, language, content }: Omit<ShownDocument, "by">): string =>
  fenced(content, `${language} title="${name.replace(/["`\s]+/g, " ")}"`);

/**
 * For a copy of a chat, which has no pane. The function is called with each message of a branch in turn, and gives the
 * documents that tools and edits by hand changed there, as they then stood.
 */
export function followDocuments(branch: BranchMessage[]): (message: BranchMessage) => ShownDocument[] {
  if (!branch.some(({ parts }) => parts.some(({ type }) => type === "document"))) return () => [];
  const documents = new BranchDocuments();
  const changed = new Set<string>();
  return (message) => {
    documents.add(message);
    for (const part of message.parts) if (part.type === "document") changed.add(part.name);
    if (message.role === "user") return [];
    const shown = [...changed].flatMap((name) => documents.named(name) ?? []);
    changed.clear();
    return shown.map((document) => ({ ...latestOf(document), name: document.name, language: document.language }));
  };
}
