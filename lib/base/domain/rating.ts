export const ratings = ["up", "down"] as const;

/** A user's verdict on a reply: thumbs up or down. */
export type Rating = (typeof ratings)[number];
