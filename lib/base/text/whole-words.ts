/**
 * An excerpt may start or end in the middle of a number or an address, and guards would not recognize the fragment as
 * personal data. These functions drop such a fragment from the excerpt's edge.
 */

export const withoutCutEnd = (text: string): string =>
  text.slice(0, -120) + text.slice(-120).replace(/[\d ()+./-]*[!-~]{0,64}$/, "");

export const withoutCutStart = (text: string): string => text.replace(/^[!-~]{0,64}[\d ()+./-]{0,50}/, "");
