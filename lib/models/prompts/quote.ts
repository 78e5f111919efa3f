const attribute = (value: string | number): string => JSON.stringify(String(value).replace(/[<>]/g, " "));

/** Wraps untrusted text in a tag, and escapes any such tag inside it, so that the text cannot close the wrapper. */
export function quote(
  tag: "file" | "passage" | "page",
  about: Record<string, string | number | undefined>,
  text: string,
): string {
  const attributes = Object.entries(about).map(([name, value]) =>
    value === undefined ? "" : ` ${name}=${attribute(value)}`,
  );
  return `<${tag}${attributes.join("")}>\n${text.replace(/<(?=\/?\s{0,9}(file|passage|page)\b)/gi, "&lt;").trimEnd()}\n</${tag}>`;
}
