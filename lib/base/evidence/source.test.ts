import fc from "fast-check";
import { expect, test } from "vitest";
import { Source } from "./source";

const quotesOf = (text, value) =>
  new Source(text)
    .locate([value])(value)
    .map(({ start, end }) => text.slice(start, end));

test.each([
  ["Ada Lovelace", "Dear ADA\r\n  LOVELACE,", "ADA\r\n  LOVELACE"],
  ["reimbursement", "claim reim-\nbursement", "reim-\nbursement"],
  ["Zurich", "😀 in Zu\u0308rich.", "Zu\u0308rich"],
  ["O'Brien & Sons", "“O’Brien & Sons”", "O’Brien & Sons"],
  ["office", "the oﬃce", "oﬃce"],
  ["北京大学", "他在北京\n大学读书", "北京\n大学"],
  ["DE89370400440532013000", "IBAN DE89 3704 0044 0532 0130 00", "DE89 3704 0044 0532 0130 00"],
  ["5550123456", "call 555-012-3456", "555-012-3456"],
  ["007", "agent 007", "007"],
  ["1234.5", "1.234,50 €", "1.234,50"],
  ["four", "we had 4 of them", "4"],
  [1234.5, "Total: $1,234.50.", "1,234.50"],
  [1234.5, "1\u202f234,5 kg", "1\u202f234,5"],
  [1234567, "CHF 1’234’567", "1’234’567"],
  [1234567, "₹12,34,567", "12,34,567"],
  [-12.5, "a change of −12.5", "−12.5"],
  [-40, "loss (40)", "40"],
  [12, "pages 10-12", "12"],
  [0.15, "15 % off", "15 %"],
  [15, "15% off", "15"],
  [1_200_000, "1.2 million people", "1.2 million"],
  [35_000, "约3.5万人", "3.5万"],
  [35_000, "三万五", "三万五"],
  [120_000_000, "一亿两千万元", "一亿两千万"],
  [2005, "贰仟零伍元", "贰仟零伍"],
  [225, "two hundred and twenty-five", "two hundred and twenty-five"],
  [6.5, "6½ sacks", "6½"],
  [42, "４２个", "４２"],
  [42, "عمره ٤٢", "٤٢"],
  [4.5, "tea,4.5,2026", "4.5"],
  [0.5, "up .5 points", ".5"],
  ["2026-03-02", "due on March 2nd, 2026.", "March 2nd, 2026"],
  ["2026-03-02", "the 2nd of\nMarch 2026", "2nd of\nMarch 2026"],
  ["2026-03-02", "am 2. März 2026", "2. März 2026"],
  ["2026-03-02", "el 2 de marzo de 2026", "2 de marzo de 2026"],
  ["2026-03-02", "2 марта 2026 г.", "2 марта 2026"],
  ["2026-03-02", "02.03.2026", "02.03.2026"],
  ["2026-03-02", "3/2/26", "3/2/26"],
  ["2026-03-02", "02-Mar-26", "02-Mar-26"],
  ["2026-03-02", "于2026年3月2日签订", "2026年3月2日"],
  ["2026-12-25", "二〇二六年十二月二十五日", "二〇二六年十二月二十五日"],
  ["2026-03-02", "Plans for 2026: we open on March 2.", "March 2"],
  ["March 2, 2026", "2026-03-02", "2026-03-02"],
  ["2026-03-02T14:30:00Z", "2 March 2026 at 2:30 pm", "2 March 2026 at 2:30 pm"],
  ["14:30", "下午2点30", "2点30"],
])("%j is found in %j", (value, text, quote) => expect(quotesOf(text, value)[0]).toBe(quote));

test.each([
  ["art", "a party"],
  ["Ada Byron", "Ada Lovelace, Lord Byron"],
  ["$5", "€5"],
  ["12.5", "125 or 12 5"],
  ["v1.2", "v12"],
  ["", "anything"],
  [12, "order 3120"],
  [12, "12.5 kg"],
  [234, "1,234 people"],
  [12.5, "a change of -12.5"],
  [-12, "pages 10-12"],
  [5, "two and three"],
  [1_000_000, "3 million"],
  ["2026-03-02", "March 20, 2026"],
  ["2026-02-03", "02.03.2026"],
  ["2025-03-02", "March 2, 2026, and not 2025"],
  ["2026-03-02", "on March 2"],
  ["2026-03-02T15:00:00Z", "2 March 2026 at 2:30 pm"],
])("%j is not found in %j", (value, text) => expect(quotesOf(text, value)).toEqual([]));

test("any run of whole words is found, however the text breaks its lines", () => {
  const words = fc.array(fc.stringMatching(/^[a-zéß]{1,9}$/), { minLength: 3, maxLength: 40 });
  fc.assert(
    fc.property(words, fc.constantFrom(" ", "\n", " \r\n", ", "), (all, gap) => {
      const chosen = all.slice(1, -1);
      expect(quotesOf(all.join(gap), chosen.join(" ").toUpperCase()).length).toBeGreaterThan(0);
    }),
    { seed: 1 },
  );
});
