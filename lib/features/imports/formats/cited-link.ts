/** A link to a cited page, to follow a sentence. Empty unless the address is a web page's. */
export function citedLink(address: string | undefined): string {
  const url = URL.parse(address ?? "");
  if (!url || !/^https?:$/.test(url.protocol)) return "";
  const target = url.href.replaceAll("(", "%28").replaceAll(")", "%29");
  return ` ([${url.hostname.replace(/^www\./, "")}](${target}))`;
}
