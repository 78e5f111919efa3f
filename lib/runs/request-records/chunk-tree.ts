import { hash } from "node:crypto";

/**
 * A node of a hash tree, used to deduplicate requests by content-defined chunking. A chunk boundary depends only on the
 * nearby characters, so two texts with a common substring share its chunks at any offset. Each turn can thus store its
 * whole request while adding only what is new. Hand-written because the libraries chunk bytes, not strings.
 */
export interface Chunk {
  hash: string;
  /** A leaf's piece of the text. */
  text?: string;
  /** An inner node's children, in the text's order. A chunk has either `text` or `children`. */
  children?: Chunk[];
}

const MIN_LENGTH = 128;
const MAX_LENGTH = 8192;
// A boundary is where these bits of the rolling hash are zero: 1 position in 512. They are the high bits, which depend
// on the last 32 characters.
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
    if (index < text.length) {
      if (length < MIN_LENGTH) continue;
      const isBoundary = (rolling & BOUNDARY) === 0 || length >= MAX_LENGTH;
      if (!isBoundary) continue;
      // Never split a surrogate pair: all lone surrogates encode to the same bytes, so their hashes would collide.
      const isHighSurrogate = code >= 0xd800 && code <= 0xdbff;
      if (isHighSurrogate) continue;
    }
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
      const isBoundary = group.length >= MIN_CHILDREN && chunk.hash.charCodeAt(0) % 4 === 0;
      const ends = isBoundary || group.length >= MAX_CHILDREN;
      if (ends && chunk !== level.at(-1)) groups.push([]);
    }
    level = groups.map((children) => ({ hash: nameOf(`c${children.map((child) => child.hash).join()}`), children }));
  }
  return level[0] as Chunk;
}
