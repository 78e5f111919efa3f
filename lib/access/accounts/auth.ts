import { slot } from "@/lib/base/process/slot";

/** What Parlor asks of better-auth. Its own HTTP routes are not served, so these are the only ways in. */
export interface Auth {
  /** Undefined without a valid session cookie. Rejects with STORAGE_UNAVAILABLE if the database query fails. */
  userIdOfSession(headers: Headers): Promise<string | undefined>;
  /** `key` is the plaintext, which cannot be read again later. */
  createApiKey(userId: string): Promise<{ id: string; key: string }>;
  /** The hash under which a key is stored in `api_keys.key`. */
  hashApiKey(key: string): Promise<string>;
  /** A single-use token that is valid for an hour. Nothing is mailed. */
  createSignInToken(email: string): Promise<string>;
  /** The Set-Cookie values of a new session; none if the token is wrong, spent or too old. */
  redeemSignInToken(token: string, headers: Headers): Promise<string[]>;
  /** Ends the session whose cookie is in `headers`. */
  signOut(headers: Headers): Promise<void>;
}

export const authSlot = slot<Auth>("auth");
export const auth = authSlot.get;
