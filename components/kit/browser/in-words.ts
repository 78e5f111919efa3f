/** Turns an identifier such as order_status or orderId into words. */
export function inWords(identifier: string): string {
  const spaced = identifier.replace(
    /([a-z\d])([A-Z])(?=[a-z]|$)/g,
    (_match, last: string, first: string) => `${last} ${first.toLowerCase()}`,
  );
  const words = spaced.replace(/[_-]+/g, " ").trim() || identifier;
  return words.charAt(0).toUpperCase() + words.slice(1);
}
