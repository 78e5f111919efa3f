import { slot } from "@/lib/base/process/slot";

/** What Parlor asks of better-auth. Its own HTTP routes are not served, so these are the only ways in. */
export interface Auth {
  userIdOfSession(headers: Headers): Promise<string | undefined>;
  createApiKey(userId: string): Promise<{ id: string; key: string }>;
  hashApiKey(key: string): Promise<string>;
  createSignInToken(email: string): Promise<string>;
  /** The Set-Cookie values of a new session; none if the token is wrong, spent or too old. */
  redeemSignInToken(token: string, headers: Headers): Promise<string[]>;
  signOut(headers: Headers): Promise<void>;
}

export const authSlot = slot<Auth>("auth");
export const auth = authSlot.get;
