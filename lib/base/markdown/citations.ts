import type { MarkedExtension } from "marked";

const CITATION = /^[[【](\d{1,3}(?:\s?[,，]\s?\d{1,3}){0,20})[\]】](?!\()/;

/** Turns [1] and [1, 2] into buttons, for the numbers that a reply has sources for. */
export function citations(count: number): MarkedExtension {
  return {
    extensions: [
      {
        name: "citation",
        level: "inline",
        start: (text) => /【\d/.exec(text)?.index,
        tokenizer(text) {
          const [raw, list = ""] = CITATION.exec(text) ?? [];
          const numbers = list.split(/[,，]/).map(Number);
          const isKnown = raw && !this.lexer.state.inLink && numbers.every((number) => number >= 1 && number <= count);
          return isKnown ? { type: "citation", raw, numbers } : undefined;
        },
        renderer: ({ numbers }) =>
          (numbers as number[])
            .map((number) => `<button type="button" class="citation" data-source="${number}">${number}</button>`)
            .join(""),
      },
    ],
  };
}
