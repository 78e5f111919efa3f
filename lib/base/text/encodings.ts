/** The encodings that Parlor guesses among, and that a user can choose from, by the languages that they are for. */
export const encodingGroups = {
  unicode: ["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"],
  western: ["windows-1252", "iso-8859-15", "macintosh", "ibm850"],
  central: ["windows-1250", "iso-8859-2", "iso-8859-16"],
  cyrillic: ["windows-1251", "koi8-r", "koi8-u", "iso-8859-5", "ibm866"],
  greek: ["windows-1253", "iso-8859-7"],
  turkish: ["windows-1254", "iso-8859-3"],
  hebrew: ["windows-1255", "iso-8859-8"],
  arabic: ["windows-1256", "iso-8859-6"],
  baltic: ["windows-1257", "iso-8859-13", "iso-8859-4"],
  northern: ["iso-8859-10", "iso-8859-14"],
  vietnamese: ["windows-1258"],
  thai: ["windows-874"],
  simplified: ["gb18030"],
  traditional: ["big5"],
  japanese: ["shift_jis", "euc-jp", "iso-2022-jp"],
  korean: ["euc-kr"],
} as const;

export type EncodingGroup = keyof typeof encodingGroups;
export type Encoding = (typeof encodingGroups)[EncodingGroup][number];

export const encodings = Object.values(encodingGroups).flat() as [Encoding, ...Encoding[]];

/** Names that the web's standard does not know, or knows under another name. */
const OTHER_NAMES: Record<string, Encoding> = {
  gbk: "gb18030",
  cp932: "shift_jis",
  cp949: "euc-kr",
  cp874: "windows-874",
  cp850: "ibm850",
  macroman: "macintosh",
  "iso-8859-8-i": "iso-8859-8",
  "iso8859-16": "iso-8859-16",
};

/** The encoding that a label such as latin2 or cp1251 stands for. */
export function encodingNamed(label: string): Encoding | undefined {
  const known = (name: string): Encoding | undefined =>
    Object.hasOwn(OTHER_NAMES, name) ? OTHER_NAMES[name] : encodings.find((each) => each === name);
  const name = label.trim().toLowerCase();
  try {
    return known(name) ?? known(new TextDecoder(name.replace("latin-", "latin")).encoding);
  } catch {
    return undefined;
  }
}
