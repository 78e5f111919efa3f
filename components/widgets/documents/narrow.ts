/** Below this width the pane is a sheet, which opens only on a click. */
export const NARROW = "(max-width: 64rem)";
