const attribute = (value: string | number): string => JSON.stringify(String(value).replace(/[<>]/g, " "));

/** Somebody else's text between tags that it cannot close. */
export function quote(
  tag: "file" | "passage",
  about: Record<string, string | number | undefined>,
  text: string,
): string {
  const attributes = Object.entries(about).map(([name, value]) =>
    value === undefined ? "" : ` ${name}=${attribute(value)}`,
  );
  return `<${tag}${attributes.join("")}>\n${text.replace(/<(?=\/?\s{0,9}(file|passage)\b)/gi, "&lt;").trimEnd()}\n</${tag}>`;
}
