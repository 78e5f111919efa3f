import type { KeyboardEvent } from "react";

/** Whether a key belongs to an input method. Safari ends the composition first, and marks the key only by this code. */
export const isComposing = ({ nativeEvent }: KeyboardEvent): boolean =>
  nativeEvent.isComposing || nativeEvent.keyCode === 229;
