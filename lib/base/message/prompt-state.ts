/** The JSON that a reply stores about its last request. Released shapes only ever gain optional fields. */

/** Where a branch's history was cut. */
export interface Cut {
  /** How many of the branch's first messages were not sent. */
  leftOut: number;
  /** How many messages the summary of that time covered. */
  summarized: number;
}

/** The start of a prompt, up to some message. */
export interface PromptPrefix {
  messages: number;
  hash: string;
  /** An estimate, with the tools and the system message. */
  tokens: number;
}

/** What the next request on the branch needs in order to begin in the same way, and to tell whether it does. */
export interface PromptState extends Cut {
  model: string;
  /** The window within which the cut was made. A larger one releases it. */
  windowTokens: number;
  /** The provider's count of this branch's tokens, divided by Parlor's estimate. */
  tokenScale?: number;
  /** How far the earlier turns had to be simplified for this model, and since when, in milliseconds since 1970. */
  plainness?: number;
  plainSince?: number;
  toolsHash: string;
  systemHash: string;
  /** The messages before the newest turn. */
  earlier: PromptPrefix;
  whole: PromptPrefix;
}
