import type { ReactNode } from "react";
import { noteFoundWords } from "@/components/kit/state/found-words";
import type { Hit } from "@/lib/content/message-search/search";

/** Markdown syntax (bold, code, headings, links) to strip from a reply's snippet, as the chat does not show it either. */
const MARKUP = /\*\*|`|(?<!\S)#{2,6} |\[([^[\]]*)\]\([^()\s]*\)/g;

export function Highlighted({ snippet, highlights, role }: Hit): ReactNode {
  const shown = (text: string): string => (role === "assistant" ? text.replace(MARKUP, "$1") : text);
  return [0, ...highlights.flat()].map((start, index, edges) =>
    index % 2 ? (
      <mark key={index}>{snippet.slice(start, edges[index + 1])}</mark>
    ) : (
      shown(snippet.slice(start, edges[index + 1]))
    ),
  );
}

export const hrefOfHit = ({ conversationId, messageId }: Hit): string =>
  `/c/${conversationId}${messageId ? `?message=${messageId}` : ""}`;

/** Call before going to `hrefOfHit`, so that the chat marks the words. */
export function noteHit({ messageId, snippet, highlights }: Hit): void {
  const words = highlights.map(([start, end]) => snippet.slice(start, end));
  if (messageId) noteFoundWords(messageId, words);
}
