/** The most model calls per minute and per day. A window that is left out has no limit of its own. */
export interface RateLimit {
  minute?: number;
  day?: number;
}

/** A spending limit for one calendar month in UTC. A unit that is left out is unlimited. */
export interface Budget {
  usd?: number;
  /** Input and output tokens together. */
  tokens?: number;
}

/** A workspace's allowlists. An absent list allows everything, and an entry that ends in `*` matches by prefix. */
export interface Policy {
  models?: string[];
  tools?: string[];
}

/** Whether an allowlist has `name`. */
export const allows = (list: string[] | undefined, name: string): boolean =>
  list?.some((entry) => (entry.endsWith("*") ? name.startsWith(entry.slice(0, -1)) : entry === name)) ?? true;
