const NAME = /^(?!xml)[A-Za-z_\u4e00-\u9fff][\w.\u4e00-\u9fff-]*$/i;
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const escape = (text: string, special: RegExp): string =>
  text.replace(FORBIDDEN, "\ufffd").replace(special, (character) => `&#${character.charCodeAt(0)};`);

/** Writes a JSON value as XML. Array items become `<item>`, and a key that is no XML name `<field name="…">`. */
export function xmlElement(name: string, value: unknown, indent = ""): string {
  const isValidName = NAME.test(name);
  const tag = isValidName ? name : "field";
  const attribute = isValidName ? "" : ` name="${escape(name, /[&<>"\t\n\r]/g)}"`;
  if (value === null) return `${indent}<${tag}${attribute} null="true"/>\n`;
  if (typeof value !== "object") return `${indent}<${tag}${attribute}>${escape(String(value), /[&<>\r]/g)}</${tag}>\n`;
  const children = Object.entries(value).flatMap(([key, inner]) =>
    inner === undefined ? [] : xmlElement(Array.isArray(value) ? "item" : key, inner, `${indent}  `),
  );
  return `${indent}<${tag}${attribute}>\n${children.join("")}${indent}</${tag}>\n`;
}
