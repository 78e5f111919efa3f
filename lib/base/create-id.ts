const ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";
let lastTime = 0;

/**
 * An id that sorts by time and has 80 random bits. It is built on `getRandomValues` because the browser creates ids
 * too, and has no `crypto.randomUUID` on plain HTTP.
 */
export function createId(): string {
  lastTime = Math.max(lastTime + 1, Date.now() * 1000);
  const random = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => ALPHABET[byte % 32]);
  return lastTime.toString(36).padStart(11, "0") + random.join("");
}
