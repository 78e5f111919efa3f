import type { MarkedExtension } from "marked";

const OPERAND_END = /[a-zA-Z\d)\]]$/;
const STARS = /^(\*{1,2})([a-zA-Z\d(])/;
const BETWEEN_DIGITS = /(?<=\d)\*(?=\d)/g;

/** Keeps the stars of 2*3*4, a*b*c and x**2 + y**2, which CommonMark reads as emphasis within a word. */
export const operatorStars: MarkedExtension = {
  extensions: [
    {
      name: "operatorStars",
      level: "inline",
      tokenizer(text, tokens) {
        if (text[0] !== "*") return undefined;
        const before = tokens.at(-1)?.raw.slice(-1) ?? "";
        const [, stars, after = ""] = STARS.exec(text) ?? [];
        if (!stars || !OPERAND_END.test(before)) return undefined;
        // As in e**X**tensible.
        const isBoldInWord = stars === "**" && /^[a-z]{2}$/i.test(before + after);
        return isBoldInWord ? undefined : { type: "text", raw: stars, text: stars };
      },
    },
  ],
  // Nor does such a star close an emphasis that began before it.
  hooks: { emStrongMask: (text) => text.replace(BETWEEN_DIGITS, "a") },
};
