import { expect, test } from "vitest";
import { decodeText } from "./decode-text";

/** Encodes by trying every pair of bytes, because Node has only decoders for these. */
function encode(text, encoding) {
  const decoder = new TextDecoder(encoding);
  const codes = new Map();
  for (let code = 0xfefe; code >= 0x8140; code--) {
    const pair = [code >> 8, code & 0xff];
    codes.set(decoder.decode(Uint8Array.from(pair)), pair);
  }
  return Buffer.from([...text].flatMap((letter) => (letter < "\x80" ? letter.charCodeAt(0) : codes.get(letter))));
}

const french = "Café, déjà vu et thé\n";

test.each([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${french}`), french],
  ["UTF-16 with a mark", Buffer.from("\ufeff周末", "utf16le"), "周末"],
  ["UTF-16BE with none", Buffer.from(french, "utf16le").swap16(), french],
  ["Windows-1252", Buffer.from("\x93Größe\x94 \x80 5, créée", "latin1"), "“Größe” € 5, créée"],
  ...[
    ["gbk", "我们周五去图书馆，这是一个很好的地方。"],
    ["big5", "我們週五去圖書館，這是一個很好的地方。"],
    ["shift_jis", "金曜日に図書館へ行きます。とてもいいところです。"],
  ].map(([encoding, text]) => [encoding, encode(text, encoding), text]),
])("%s is read right", (_name, bytes, text) => expect(decodeText(bytes).text).toBe(text));

test("a file that is not text is refused", () =>
  expect(() => decodeText(Buffer.from("89504e470d0a1a0a0000000d49484452000001000000", "hex"))).toThrow("not text"));

test.each([
  ["d6cac1bfbadcbac3", "质量很好"],
  ["bdd0a4c5a66ea46a", "請勿好大"],
  ["82b182f182c982bf82cd", "こんにちは"],
  ["636166c3a920e9", "café é"],
])("the few bytes %s are %s", (hex, text) => {
  expect(decodeText(Buffer.from(hex, "hex")).text).toBe(text);
});
