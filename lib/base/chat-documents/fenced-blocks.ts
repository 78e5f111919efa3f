import { languageOfFence } from "@/lib/base/markdown/fenced";
import { MAX_NAME_LENGTH, usualName } from "./languages";

export interface FencedBlock {
  language: string;
  content: string;
  /** From the fence's own line, or a file name on the line above it. */
  name?: string;
  /** A line in bold, or a heading, just above it. */
  caption?: string;
}

const OPENING = /^( *(?:[-*+] +|\d+[.)] +)?)(`{3,}|~{3,})([^`]*)$/;
const NAMED = /\b(?:title|name|file(?:name)?)=(?:"([^"]+)"|'([^']+)'|(\S+))|^[\w+#-]*[ :]([\w./-]+\.[a-z]\w*)$/;
const CAPTION = /^(?:#{1,6} +(.+)|\*\*(.+?):?\*\*|(`.+`)):?$/;
const FILE_NAME = /^[\w./-]+\.[a-z]\w{0,9}$/;

function labelsOf(info: string, above: string): Pick<FencedBlock, "name" | "caption"> {
  const [, ...named] = NAMED.exec(info.slice(0, 300)) ?? [];
  const [, ...captioned] = (above.length <= MAX_NAME_LENGTH && CAPTION.exec(above)) || [];
  const caption = captioned.find(Boolean)?.replace(/[`*]/g, "").trim();
  const name = named.find(Boolean)?.trim().slice(0, MAX_NAME_LENGTH);
  return { name: name || (caption && FILE_NAME.test(caption) ? caption : undefined), caption };
}

/** The closed code blocks of a text. It scans lines, because a full parse of a long chat would take seconds. */
export function fencedBlocksOf(text: string): FencedBlock[] {
  if (!text.includes("```") && !text.includes("~~~")) return [];
  const blocks: FencedBlock[] = [];
  let open: { indent: number; fence: string; info: string; lines: string[] } | undefined;
  let above = "";
  for (const line of text.split(/\r\n?|\n/)) {
    const trimmed = line.trim();
    const indent = line.length - line.trimStart().length;
    if (!open) {
      const [, lead = "", fence, info = ""] = (line.length < 1000 && OPENING.exec(line)) || [];
      if (fence) open = { indent: lead.length, fence, info: info.trim(), lines: [] };
      else if (trimmed) above = trimmed;
    } else if (trimmed.startsWith(open.fence) && /^(`+|~+)$/.test(trimmed) && indent < open.indent + 4) {
      const language = usualName(languageOfFence(open.info));
      blocks.push({ language, content: open.lines.join("\n"), ...labelsOf(open.info, above) });
      open = undefined;
      above = "";
    } else open.lines.push(line.slice(Math.min(indent, open.indent)));
  }
  return blocks;
}
