import { hash } from "node:crypto";

const MAX_NAME_LENGTH = 64;
const HASH_LENGTH = 8;

/** A tool name that every provider accepts. A name that had to change gets a hash suffix, to avoid collisions. */
export function wireName(name: string): string {
  if (/^[A-Za-z_][\w-]{0,63}$/.test(name)) return name;
  const plain = name.replace(/[^\w-]/g, "_").replace(/^(?![A-Za-z_])/, "_");
  return `${plain.slice(0, MAX_NAME_LENGTH - HASH_LENGTH - 1)}_${hash("sha256", name).slice(0, HASH_LENGTH)}`;
}
