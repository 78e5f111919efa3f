/** Model calls. A window that is left out has no limit of its own. */
export interface RateLimit {
  minute?: number;
  day?: number;
}

/** For a calendar month. */
export interface Budget {
  usd?: number;
  tokens?: number;
}

/** What a workspace may use. With no list, all. */
export interface Policy {
  models?: string[];
  tools?: string[];
}
