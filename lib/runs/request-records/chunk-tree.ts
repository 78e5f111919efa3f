import { hash } from "node:crypto";

/**
 * A text as a tree of chunks that are named by their hashes. Where a chunk ends depends only on the characters near
 * there, so two texts that share a stretch share its chunks, wherever in them it lies. That is what lets each turn store
 * its whole request and add only what is new. Written here because the libraries for it cut bytes, not strings.
 */
export interface Chunk {
  hash: string;
  /** A leaf's piece of the text. */
  text?: string;
  children?: Chunk[];
}

const MIN_LENGTH = 128;
const MAX_LENGTH = 8192;
// One place in 512 has these bits clear. They are the high ones, which the last 32 characters decide.
const BOUNDARY = 0xff80_0000 | 0;
const MIN_CHILDREN = 2;
const MAX_CHILDREN = 32;

const weights = Int32Array.from({ length: 256 }, (_, index) => hash("sha256", String(index), "buffer").readInt32LE());

const nameOf = (content: string): string => hash("sha256", content, "base64url").slice(0, 22);

function leavesOf(text: string): Chunk[] {
  const leaves: Chunk[] = [];
  let start = 0;
  let index = 0;
  let rolling = 0;
  while (index < text.length) {
    const code = text.charCodeAt(index++);
    rolling = ((rolling << 1) + (weights[(code ^ (code >> 8)) & 0xff] as number)) | 0;
    const length = index - start;
    if (index < text.length && (length < MIN_LENGTH || (rolling & BOUNDARY && length < MAX_LENGTH))) continue;
    // Half a surrogate pair would be hashed like any other half.
    if (index < text.length && code >= 0xd800 && code <= 0xdbff) continue;
    const piece = text.slice(start, index);
    leaves.push({ hash: nameOf(`t${piece}`), text: piece });
    start = index;
  }
  return leaves;
}

export function chunkTree(text: string): Chunk {
  let level = leavesOf(text);
  while (level.length !== 1) {
    const groups: Chunk[][] = [[]];
    for (const chunk of level) {
      const group = groups.at(-1) as Chunk[];
      group.push(chunk);
      const ends = group.length >= MAX_CHILDREN || (group.length >= MIN_CHILDREN && chunk.hash.charCodeAt(0) % 4 === 0);
      if (ends && chunk !== level.at(-1)) groups.push([]);
    }
    level = groups.map((children) => ({ hash: nameOf(`c${children.map((child) => child.hash).join()}`), children }));
  }
  return level[0] as Chunk;
}
