import { detectAll } from "jschardet";
import { decodeAs } from "./decode-legacy";
import { type Encoding, encodingNamed } from "./encodings";

const SAMPLE_BYTES = 32_768;
const MAX_PIECE = 200;
const MAX_OTHERS = 3;
/** A reading whose score is at least this share of the best one's may be the right one. */
const CLOSE = 0.85;
/** A few bytes beyond ASCII prove little, unless they read as the commonest encoding. */
const FEW_BYTES = 12;
const CLOSE_IF_FEW = 0.4;
const PENALTY_OF_AN_ODDITY = 0.6;

/** The detector's names, with a weight for how often people meet each. Rare encodings are only ever chosen by hand. */
const CANDIDATES: [weight: number, names: string][] = [
  [1.2, "windows-1252"],
  [1, "windows-1250 windows-1251 windows-1253 windows-1254 windows-1255 windows-1256 windows-1258 cp874"],
  [1, "gb18030 big5hkscs cp932 euc-jis-2004 cp949"],
  [0.97, "windows-1257 iso-8859-2 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-13 iso-8859-15 koi8-r koi8-u cp866"],
  [0.9, "mac-roman cp850"],
];
const SPECIAL_NAMES: Record<string, string> = { big5hkscs: "big5", "euc-jis-2004": "euc-jp", "mac-roman": "macroman" };
const WEIGHTS = new Map(
  CANDIDATES.flatMap(([weight, names]) =>
    names.split(" ").map((name) => [encodingNamed(SPECIAL_NAMES[name] ?? name), weight] as const),
  ),
);
const weightOf = (name: Encoding): number => WEIGHTS.get(name) ?? 0;

/** What a wrong encoding makes of a text, and real text hardly has. */
const ODDITIES = new RegExp(
  [
    String.raw`[\x80-\x9f\ufffd\p{Co}]`,
    String.raw`(?<=\p{L})[[\p{S}\p{No}¶§†‡‰¡¿]--\p{ASCII}--[®™´°²³ー]](?=[\p{L}--\p{Lo}])`,
    String.raw`(?<=\p{Ll})[\p{Lu}--\p{ASCII}]|(?<=[\p{Ll}--\p{ASCII}])\p{Lu}`,
    String.raw`(?<=[a-z])[\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Thai}]`,
    String.raw`(?<=[a-z])\p{sc=Han}(?=[a-z])`,
    // The Italian è and à, and the Greek Ά, in the encodings next to theirs.
    String.raw`(?<=[a-z] )[\p{sc=Cyrillic}\p{sc=Greek}čŕË](?= [a-z])|ŕ(?!\p{L})|(?<!\p{L})[’¶](?=\p{sc=Greek})`,
  ].join("|"),
  "gv",
);

/** The letters beyond ASCII of languages in the Latin script. A text's letters mostly come from one of them. */
const ALPHABETS =
  `äöüßé àâæçéèêëîïôœùûüÿ áéíñóúü áâãàçéêíóôõúü àèéìíîòóùú àçèéíïòóúü åäöéšž æøåéó áðéíóúýþæö äöõüšž éëïöüèáó
  áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţșț çğıİöşüâîû ąčęėįšųūž āčēģīķļņšūž`.split(/\s+/);

function countOddities(text: string): number {
  const letters = text.toLowerCase().match(/[\p{sc=Latin}--\p{ASCII}--[ªº]]/gv) ?? [];
  const strangers = ALPHABETS.map((alphabet) => letters.filter((letter) => !alphabet.includes(letter)).length);
  const isVietnamese = /[ơư]/.test(text) && /[\u1ea0-\u1ef9]/.test(text);
  // Foreign names bring a few letters of other alphabets.
  const foreign = isVietnamese ? 0 : Math.min(3, (Math.min(...strangers) / (letters.length + 4)) * 6);
  return new Set(text.match(ODDITIES)).size + foreign;
}

/** The stretches around the bytes beyond ASCII, from as much of the file as it takes. The rest tells nothing. */
function sampleOf(latin: string): Buffer {
  let sample = "";
  let end = 0;
  for (const { 0: run, index } of latin.matchAll(/[\x80-\xff][^\n,;\t<"]{0,2000}/g)) {
    const before = /[^\n,;\t>"]*$/.exec(latin.slice(Math.max(end, index - MAX_PIECE), index))?.[0];
    sample += `${before}${run}\n`;
    end = index + run.length;
    if (sample.length > SAMPLE_BYTES) break;
  }
  return Buffer.from(sample, "latin1");
}

/** The likeliest encoding of a text that is not Unicode, then any that are nearly as likely and read differently. */
export function guessEncodings(latin: string): [Encoding, ...Encoding[]] {
  const sample = sampleOf(latin);
  const detectEncodings = CANDIDATES.flatMap(([, names]) => names.split(" "));
  const detected = detectAll(sample, { minimumThreshold: 0, detectEncodings }).flatMap(({ encoding, confidence }) => {
    const name = encodingNamed(encoding ?? "");
    return name && WEIGHTS.has(name) ? { name, confidence } : [];
  });
  const readings = [...detected, { name: "windows-1252" as const, confidence: 0.001 }]
    .map(({ name, confidence }) => {
      const text = decodeAs(sample, name);
      const oddities = countOddities(text);
      return { name, text, oddities, score: confidence * weightOf(name) * PENALTY_OF_AN_ODDITY ** oddities };
    })
    .sort((first, second) => second.score - first.score);
  const best = readings[0] as (typeof readings)[number];
  // Encodings that agree on this text are one reading, which goes by the commonest name.
  const distinct = [...Map.groupBy(readings, ({ text }) => text).values()].map((same) => {
    const commonest = same.reduce((one, other) => (weightOf(other.name) > weightOf(one.name) ? other : one));
    return { ...(same[0] as typeof best), name: commonest.name };
  });
  const isDoubtful = sample.filter((byte) => byte > 0x7f).length <= FEW_BYTES && distinct[0]?.name !== "windows-1252";
  const least = best.score * (isDoubtful ? CLOSE_IF_FEW : CLOSE);
  const others = distinct
    .slice(1)
    .filter(({ score, oddities }) => score >= least && oddities < best.oddities + 0.3)
    .slice(0, MAX_OTHERS);
  return [distinct[0]?.name ?? best.name, ...others.map(({ name }) => name)];
}
