const ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";
const RANDOM_LENGTH = 16;
/** Asking for random bytes costs far more than the bytes do, so they are fetched for many ids at once. */
const pool = new Uint8Array(RANDOM_LENGTH * 256);
let used = pool.length;
let lastTime = 0;

function randomLetters(): string {
  if (used === pool.length) {
    crypto.getRandomValues(pool);
    used = 0;
  }
  const codes: number[] = [];
  while (codes.length < RANDOM_LENGTH) codes.push(ALPHABET.charCodeAt((pool[used++] as number) % 32));
  return String.fromCharCode(...codes);
}

/**
 * An id that sorts by time and has 80 random bits. It is built on `getRandomValues` because the browser creates ids
 * too, and has no `crypto.randomUUID` on plain HTTP.
 */
export function createId(): string {
  lastTime = Math.max(lastTime + 1, Date.now() * 1000);
  return lastTime.toString(36).padStart(11, "0") + randomLetters();
}
