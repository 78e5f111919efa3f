import type { MarkedExtension } from "marked";

const WELL_KNOWN = /^__(?:init|main|name|file|str|repr|len|eq|call|dict|slots|future|pycache)__(?!\w)/;
const IN_CODE = /^__[a-z][a-z_]{0,30}__(?=\(|\.[a-z])/;

/** Keeps the underscores of Python's names, such as __init__.py, which CommonMark reads as bold. */
export const pythonNames: MarkedExtension = {
  extensions: [
    {
      name: "pythonName",
      level: "inline",
      tokenizer(text) {
        const name = text.startsWith("__") ? (WELL_KNOWN.exec(text) ?? IN_CODE.exec(text))?.[0] : undefined;
        return name ? { type: "text", raw: name, text: name } : undefined;
      },
    },
  ],
};
