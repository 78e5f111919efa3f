import type { KeyboardEvent } from "react";

/**
 * Whether a key press belongs to an input method (IME). Safari ends the composition before `keydown`, and marks the key
 * only by keyCode 229.
 */
export const isComposing = ({ nativeEvent }: KeyboardEvent): boolean =>
  nativeEvent.isComposing || nativeEvent.keyCode === 229;
