import { useState } from "react";
import type { DocumentTarget } from "@/components/kit/state/block-host";
import { type ChatDocument, defaultName, unusedName } from "@/lib/base/chat-documents/chat-documents";
import { fingerprintOf } from "@/lib/base/chat-documents/fingerprint";

export interface ListedDocument {
  name: string;
  versions: { messageId?: string; fingerprint: string }[];
}

interface Choice {
  name: string;
  /** Undefined follows the latest version. */
  pinned?: number;
}

export interface ChosenDocument extends Choice {
  /** Present for a block that the branch has no document for, as in a reply that is being compared. */
  lone?: ChatDocument;
  choose(choice: Choice): void;
}

export const PART_OF_PAGE = /\.(css|js)$/;

function resolve(target: DocumentTarget, listed: ListedDocument[]): Omit<ChosenDocument, "choose"> {
  const isNewPartOfPage = "name" in target && !target.messageId && PART_OF_PAGE.test(target.name);
  const page = isNewPartOfPage && listed.find(({ name }) => name.endsWith(".html"));
  if (page) return { name: page.name };
  const fingerprint = "content" in target && fingerprintOf(target.content);
  const found = listed.flatMap(({ name, versions }) =>
    versions.flatMap((version, index) => {
      const fits = "name" in target ? name === target.name : version.fingerprint === fingerprint;
      return fits
        ? { name, pinned: index < versions.length - 1 ? index : undefined, messageId: version.messageId }
        : [];
    }),
  );
  const best = found.findLast(({ messageId }) => messageId === target.messageId) ?? found.at(-1);
  if (best) return best;
  if ("name" in target) return { name: target.name };
  const { language, content } = target;
  const name = unusedName(defaultName({ language, content }), (each) =>
    listed.some((document) => document.name === each),
  );
  return { name, lone: { name, language, versions: [{ content, by: "model" }] } };
}

/**
 * The document and version to show: the target's, until the user chooses another. A target is resolved once, so that a
 * latest version goes on following the latest.
 */
export function useChosenDocument(
  target: DocumentTarget,
  listed: ListedDocument[] | undefined,
): ChosenDocument | undefined {
  const [state, setState] = useState<{ target: DocumentTarget; choice: Choice }>();
  const choose = (choice: Choice): void => setState({ target, choice });
  if (state?.target === target) return { ...state.choice, choose };
  if (!listed) return undefined;
  const { name, pinned, lone } = resolve(target, listed);
  if (!lone) choose({ name, pinned });
  return { name, pinned, lone, choose };
}
