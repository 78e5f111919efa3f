import type { Evidence } from "./extraction";

/** Whether a value needs a look: it should be in the text and is not, and the user has not corrected or confirmed it. */
export const isDoubtful = ({ found, expected, corrected }: Evidence): boolean =>
  !found && expected !== false && !corrected;
