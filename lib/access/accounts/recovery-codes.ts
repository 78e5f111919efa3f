import { randomInt } from "node:crypto";

/** Without the characters that look like others on paper. */
const ALPHABET = "23456789abcdefghjkmnpqrstuvwxyz";
const HALF = 5;
const COUNT = 10;

const randomHalf = (): string => Array.from({ length: HALF }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");

export const createRecoveryCodes = (): string[] =>
  Array.from({ length: COUNT }, () => `${randomHalf()}-${randomHalf()}`);

export const isTotpCode = (code: string): boolean => /^\d{6}$/.test(code);

/** A code as it is stored, however it was typed: with spaces, in capitals, full-width or without its hyphen. */
export function normalizeCode(typed: string): string {
  const plain = typed
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");
  return isTotpCode(plain) ? plain : `${plain.slice(0, HALF)}-${plain.slice(HALF)}`;
}
