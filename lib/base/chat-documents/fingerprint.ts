/** Tells which version a block on the page is, whatever the parser did to its white space. FNV-1a, and the length. */
export function fingerprintOf(content: string): string {
  const text = content.replace(/\s+/g, "");
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return `${text.length.toString(36)}-${(hash >>> 0).toString(36)}`;
}
