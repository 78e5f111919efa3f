const ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";
let lastTime = 0;

/**
 * An id that sorts by time and has 80 random bits. The page makes ids too, and `crypto.randomUUID` is missing on plain
 * HTTP, where `getRandomValues` is not.
 */
export function createId(): string {
  lastTime = Math.max(lastTime + 1, Date.now() * 1000);
  const random = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => ALPHABET[byte % 32]);
  return lastTime.toString(36).padStart(11, "0") + random.join("");
}
