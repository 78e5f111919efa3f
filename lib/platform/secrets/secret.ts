import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import { slot } from "@/lib/base/process/slot";

export const secretSlot = slot<string>("secret");

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Derives a separate key for each purpose, so that a value made for one use of the secret is useless for another. */
export function deriveKey(purpose: string): Buffer {
  return Buffer.from(hkdfSync("sha256", secretSlot.get(), "parlor", purpose, 32));
}

/** Encrypts `text`. `boundTo` is authenticated data: `unseal` throws unless it is given the same value. */
export function seal(text: string, boundTo: string, purpose = "credentials"): string {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv("aes-256-gcm", deriveKey(purpose), nonce).setAAD(Buffer.from(boundTo));
  return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString("base64");
}

export function unseal(sealed: string, boundTo: string, purpose = "credentials"): string {
  const bytes = Buffer.from(sealed, "base64");
  const decipher = createDecipheriv("aes-256-gcm", deriveKey(purpose), bytes.subarray(0, NONCE_BYTES));
  decipher.setAAD(Buffer.from(boundTo)).setAuthTag(bytes.subarray(-TAG_BYTES));
  return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString();
}
