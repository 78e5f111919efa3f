import fc from "fast-check";
import { expect, test } from "vitest";
import { mapStrings } from "@/lib/base/text/map-strings";
import { splitText } from "@/lib/base/text/split-text";
import { mask, scan } from "./detectors";
import { personalData } from "./personal-data";
import { StreamScanner } from "./stream-scanner";
import { termDetector } from "./terms";

const detectors = [termDetector(["Project Zebra", "cat", "机密", "c++"]), ...personalData];
const masked = (text) => mask(text, scan(text, detectors));

const found = [
  ["Write to ann.lee+x@mail.example.co.uk.", "Write to [EMAIL]."],
  ["邮箱ann@example.com，电话13812345678。", "邮箱[EMAIL]，电话[PHONE]。"],
  ["Call +49 30 901820, (415) 555-0132 or 415-555-0132.", "Call [PHONE], [PHONE] or [PHONE]."],
  ["Card 4111 1111 1111 1111 123 or 378282246310005", "Card [CARD] 123 or [CARD]"],
  ["SSN 078-05-1120, 身份证11010519491231002X", "SSN [ID], 身份证[ID]"],
  ['{"a":"x\\ncat\\n415-555-2671\\n4111111111111111"}', '{"a":"x\\n[BLOCKED]\\n[PHONE]\\n[CARD]"}'],
  [
    "4155552671, (415)-555-2671, 030/12345678, _415–555–2671_, 0049 30 1234567",
    "[PHONE], [PHONE], [PHONE], _[PHONE]_, [PHONE]",
  ],
  ["visa-4111.1111.1111.1111, SSN 123 45 6789, josé@münchen.de", "visa-[CARD], SSN [ID], [EMAIL]"],
  ["ＣＡＴ, c**a**t and project\n      zébra", "[BLOCKED], [BLOCKED] and [BLOCKED]"],
  ["To DE89 3704 0044 0532 0130 00 now", "To [IBAN] now"],
  ["0612345678, 01712345678, (020) 7946 0958, 06-12345678", "[PHONE], [PHONE], [PHONE], [PHONE]"],
  ["to de89370400440532013000 or Gb82 west 1234 5698 7654 32 now", "to [IBAN] or [IBAN] now"],
  ["a 4111 1111\n1111 1111 b 4111-1111-1111-\r\n1111 c DE89\n3704 0044 0532 0130 00", "a [CARD] b [CARD] c [IBAN]"],
  ["Ring +44 20 7946\n0958, (415)\n555-0132 or 415-555-\n0132.", "Ring [PHONE], [PHONE] or [PHONE]."],
  ["1. +49 30 901820\n20. Next", "1. [PHONE]\n20. Next"],
  [
    '{"phone":4155552671,"pan": 4111111111111111,"to":"4155552671"}',
    '{"phone":"[PHONE]","pan": "[CARD]","to":"[PHONE]"}',
  ],
  ["Caller ID: 4155552671, WhatsApp ID: 13812345678", "Caller ID: [PHONE], WhatsApp ID: [PHONE]"],
  [
    '{"number":4155552671,"tel" : 4155552671,"a":"\\"fax\\": 4155552671"}',
    '{"number":"[PHONE]","tel" : "[PHONE]","a":"\\"fax\\": [PHONE]"}',
  ],
  ["a 41111111\n11111111 b 4111 11\n11 1111 1111 c 4111  1111  \n1111  1111", "a [CARD] b [CARD] c [CARD]"],
  ["a DE89370400440\n532013000 b GB82 WEST 123456 98765432 c", "a [IBAN] b [IBAN] c"],
  ["Cards\n4111 1111\n1111 1111\n5500 0000\n0000 0004\nend", "Cards\n[CARD]\n[CARD]\nend"],
  ["a 4111 1111\n\n[Page 2]\n1111 1111 b DE89 3704\n[Page 3]\n0044 0532 0130 00 c", "a [CARD] b [IBAN] c"],
  ["Call 415 555\n0132, SSN 078-05-\n1120", "Call [PHONE], SSN [ID]"],
  ["PROJECT\nzebra, a Cat, 这是机密文件, C++", "[BLOCKED], a [BLOCKED], 这是[BLOCKED]文件, [BLOCKED]"],
];
const innocent = [
  "Order 48213-7765 of 2026-12-21 at 18:05 costs 1,234,567.89",
  "logo@2x.png, git@github.com:a/b, 2010 2011 2012 2013, +1.2345678, 200 300 4000, 15000000000",
  "ORD-4155550132, 4111111111111112 and version 10.200.30.4",
  "Order number: 4155550132, invoice no. 0612345678, ISBN 0306406152, 订单号：13812345678",
  '{"price":3252750123,"population": 4155550132,"orderId":"4155550132","invoice_number":"0612345678"}',
  "4111\n1111\n1111\n1111 are four prices, and ab12cd34ef56ab78cd90 is a hash",
  '{"hotel":3252750123,"cancelled_total":3252750123} and some more words to keep them apart',
  "A table of figures follows after these words. A 215 300\n1200 B, sums\n120\n45 1000",
  "Sums\n1000 2000\n4111 1111\n1111 1111\nend",
  "3.141592653589793 at 1734567890123, with the category concatenated",
];

test.each(found)("%j is masked", (text, expected) => expect(masked(text)).toBe(expected));
test.each(innocent)("%j is left alone", (text) => expect(masked(text)).toBe(text));

test("a stream is masked like the whole text, however it is cut", () => {
  const text = fc
    .array(fc.constantFrom(...found.map(([text]) => text), ...innocent, "😀"))
    .map((all) => all.join(" ~ "));
  fc.assert(
    fc.property(text, fc.infiniteStream(fc.integer({ min: 1, max: 9 })), (whole, sizes) => {
      const scanner = new StreamScanner(detectors, mask);
      let streamed = "";
      let start = 0;
      while (start < whole.length) streamed += scanner.push(whole.slice(start, (start += sizes.next().value)));
      expect(streamed + scanner.flush()).toBe(masked(whole));
    }),
  );
});

test("only the word that may yet become personal data is held back", () => {
  expect(new StreamScanner(personalData, mask).push("Please write to ann")).toBe("Please write to ");
});

test("a text that is cut into parts is not cut inside a number", () => {
  const line = (index) =>
    `${"word ".repeat(index % 9)}pay 4111 1111\n1111 1111 or DE89 3704 0044\n0532 0130 00 to us\n`;
  const text = Array.from({ length: 200 }, (_, index) => line(index)).join("");
  expect(splitText(text, 100).map(masked).join("")).not.toMatch(/\d/);
});

test("digits in a tool's JSON are judged with their key", () => {
  const given = { price: 3252750123, orderId: "4155550132", phone: 4155552671, note: "4155552671" };
  expect(mapStrings(given, masked)).toEqual({ ...given, phone: "[PHONE]", note: "[PHONE]" });
});
