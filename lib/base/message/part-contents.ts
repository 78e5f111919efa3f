import type { Part } from "./part";

/** What storing a part involves, besides its JSON and its visible text. */
interface PartContents {
  /** A file that must be kept, exported and deleted together with the message. */
  fileId?: string;
  /** Further texts by which search finds the message. */
  searchable?: string[];
}

export function contentsOf(part: Part): PartContents {
  switch (part.type) {
    case "attachment":
      return { fileId: part.fileId, searchable: [part.name, part.text ?? ""] };
    case "document":
      return { searchable: [part.name, part.content] };
    case "web_source":
      return { searchable: [part.title] };
    // A source only quotes its file, which belongs to a collection or to another part.
    case "source":
    case "web_step":
    case "citations":
    case "text":
    case "reasoning":
    case "reasoning_end":
    case "reclassify":
    case "continued":
    case "examples":
    case "tool_call":
    case "tool_result":
    case "approval":
    case "decision":
      return {};
    default:
      part satisfies never;
      return {};
  }
}

export const fileIdsIn = (parts: Part[]): string[] => parts.flatMap((part) => contentsOf(part).fileId || []);
