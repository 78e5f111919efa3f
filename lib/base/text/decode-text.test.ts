import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText } from "./decode-text";

const french = "Café, déjà vu et thé\n";
const russian = "Паром отходит в пятницу утром, билеты продаются в порту.";
const czech = "Přívoz odplouvá v pátek ráno, lístky už můžete koupit v přístavu šťastných námořníků.";

test.each([
  ["utf-8", `\ufeff${french}`],
  ["utf-16le", "\ufeff周末"],
  ["utf-16be", french],
  ["utf-32le", "\ufeff周末"],
  ["utf-32be", french],
  ["windows-1250", czech],
  ["iso-8859-2", czech],
  ...["windows-1251", "koi8-r", "iso-8859-5", "ibm866"].map((encoding) => [encoding, russian]),
  ["windows-1252", "“Größe” € 5, créée"],
  ["windows-1252", "## können\n\nkönnen\n\näöüß\n"],
  ["windows-1252", "Il traghetto è già partito, ma non è così tardi."],
  ["windows-1253", "Το πλοίο φεύγει την Παρασκευή το πρωί από το λιμάνι."],
  ["windows-1254", "Vapur cuma sabahı kalkıyor, biletler iskelede satılıyor, değil mi?"],
  ["windows-1255", "המעבורת יוצאת ביום שישי בבוקר מן הנמל הישן."],
  ["windows-1256", "تغادر العبارة صباح يوم الجمعة من الميناء القديم."],
  ["windows-1257", "Keltas išplaukia penktadienį ryte, bilietų galima įsigyti uoste prie jūros."],
  ["gb18030", "我们周五去图书馆，这是一个很好的地方。"],
  ["gb18030", "质量很好"],
  ["big5", "請勿好大"],
  ["shift_jis", "こんにちは"],
  ["euc-kr", "배는 금요일 아침에 항구에서 출발합니다."],
])("%s is recognized in %j", async (encoding, text) => {
  expect(await decodeText(iconv.encode(text, encoding))).toMatchObject({ encoding, text: text.replace("\ufeff", "") });
});

test("Vietnamese gets its tone marks back on its letters", async () => {
  const bytes = Buffer.from(
    "Chuy\xea\xecn ph\xe0 \xf0\xfd\xf5\xf2c kh\xf5\xd2i h\xe0nh v\xe0o s\xe1ng th\xfd\xec s\xe1u",
    "latin1",
  );
  expect((await decodeText(bytes)).text).toBe("Chuyến phà được khởi hành vào sáng thứ sáu");
});

test.each([
  '<?xml version="1.0" encoding="ISO-8859-4"?><a>ķ</a>',
  '<html><meta http-equiv="Content-Type" content="text/html; charset=iso-8859-4">ķ',
  "#!/usr/bin/env python\n# -*- coding: latin4 -*-\nķ",
])("the encoding that a file declares decides: %j", async (text) => {
  expect(await decodeText(iconv.encode(text, "iso-8859-4"))).toEqual({ text, encoding: "iso-8859-4" });
});

test("a declaration that an editor has outdated does not overrule UTF-8", async () => {
  expect((await decodeText(Buffer.from('<meta charset="koi8-r">да'))).text).toContain("да");
});

test("UTF-8 to which an older program has added is read whole", async () => {
  expect((await decodeText(Buffer.from("636166c3a920e9", "hex"))).text).toBe("café é");
});

test("a guess is called unsure only if another encoding reads as well", async () => {
  expect((await decodeText(iconv.encode("Śląsk", "iso-8859-2"))).otherEncodings).toBeDefined();
  expect((await decodeText(iconv.encode("name\nMüller\n", "windows-1252"))).otherEncodings).toBeUndefined();
});

test("a file that is not text is refused", () =>
  expect(decodeText(Buffer.from("89504e470d0a1a0a0000000d49484452000001000000", "hex"))).rejects.toThrow("not text"));
