import { slot } from "@/lib/base/process/slot";

/** What Parlor asks of better-auth. Its own HTTP routes are not served, so these are the only ways in. */
export interface Auth {
  /** Undefined without a valid session cookie. Rejects with STORAGE_UNAVAILABLE if the database query fails. */
  findSession(headers: Headers): Promise<{ id: string; userId: string; updatedAt: Date } | undefined>;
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
  /** Gives the session's user a new TOTP secret, which is not in force until it is confirmed. */
  beginTotp(headers: Headers, password: string): Promise<{ uri: string; recoveryCodes: string[] }>;
  /** False if the code is wrong. Otherwise the secret is now in force, and the session has ended. */
  confirmTotp(headers: Headers, code: string): Promise<boolean>;
  /** Replaces the recovery codes of the session's user. */
  renewRecoveryCodes(headers: Headers, password: string): Promise<string[]>;
  countRecoveryCodes(userId: string): Promise<number>;
  /** The Set-Cookie values of a new session; none if the code is wrong. A recovery code is used up. */
  signInWithCode(credentials: { email: string; password: string; code: string }, headers: Headers): Promise<string[]>;
}

export const authSlot = slot<Auth>("auth");
export const auth = authSlot.get;
