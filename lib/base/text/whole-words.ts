/** A cut through a number or an address leaves a piece that no guard knows, so these drop it from an excerpt's edges. */

export const withoutCutEnd = (text: string): string =>
  text.slice(0, -120) + text.slice(-120).replace(/[\d ()+./-]*[!-~]{0,64}$/, "");

export const withoutCutStart = (text: string): string => text.replace(/^[!-~]{0,64}[\d ()+./-]{0,50}/, "");
