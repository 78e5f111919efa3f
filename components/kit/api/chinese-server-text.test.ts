import { expect, test } from "vitest";
import { z } from "zod";
import { invalidInput } from "@/lib/base/errors/invalid-input";
import { notFound } from "@/lib/base/errors/parlor-error";
import { compileSchema } from "@/lib/models/json-schema/compile-schema";
import { listViolations } from "@/lib/models/json-schema/json-schema";
import { translateMessage } from "./chinese-server-text";

test.each([
  [notFound("conversation").message, "找不到该对话。它可能已被删除。"],
  [notFound('persona as "file"').message, "找不到该角色“file”。它可能已被删除。"],
  ["There can be at most 500 templates. Delete one first.", "最多只能有 500 个模板。请先删除一个。"],
  [
    "LM Studio cannot be reached (nothing is listening at 127.0.0.1:1234). Check that it is running and that its address is right.",
    "无法连接 LM Studio（127.0.0.1:1234 上没有服务在监听）。请确认它正在运行且地址正确。",
  ],
  [
    "OpenAI rejected the request (Invalid value for 'n'. Try again.). Change the request, or pick another model.",
    "OpenAI 拒绝了这个请求（Invalid value for 'n'. Try again.）。请修改请求，或换一个模型。",
  ],
  [
    "This key may make 60 model calls a minute. Try again in 12 s, or ask an admin to raise the limit.",
    "此密钥每分钟最多可调用模型 60 次。请在 12 秒后重试，或请管理员提高限额。",
  ],
  ["a b.png was not sent: openai/o1 does not take images.", "a b.png 没有发送：openai/o1 不接受图片。"],
  [
    '"a.json" in the zip is neither JSON nor a zip. Nothing was imported.',
    "压缩包中的“a.json”既不是 JSON 也不是 zip。没有导入任何内容。",
  ],
  [
    'The parts of the text disagree: /total is 1 in part 1 but 2 in part 2; /name is "a" in part 1 but "b" in part 3.',
    '文本各部分互相矛盾：/total 在第 1 部分是 1，但在第 2 部分是 2；/name 在第 1 部分是 "a"，但在第 3 部分是 "b"。',
  ],
  ["x.com answered 503: the server is overloaded", "x.com 返回了 503：the server is overloaded"],
  [
    'The reply is not valid JSON: a colon was expected at "a. b".',
    '回复不是有效的 JSON：此处应为冒号（位于 "a. b"）。',
  ],
  ["Mended to fit the schema: /a renamed; the whole decoded.", "已按数据结构修正：/a 已改名；整体已从字符串解析。"],
])("%s", (message, text) => {
  expect(translateMessage(message)).toEqual({ text, isComplete: true });
});

test.each([
  [z.string(), undefined, "此项为必填"],
  [z.string(), 1, "输入无效：应为文本，实际为数字"],
  [z.string().min(1), "", "不能为空"],
  [z.string().max(2), "abc", "最多 2 个字符"],
  [z.string().regex(/^a$/), "b", "格式不正确，必须匹配 /^a$/"],
  [z.int(), 0.5, "输入无效：应为整数，实际为数字"],
  [z.number().min(0.5), 0, "不能小于 0.5"],
  [z.number().positive(), 0, "必须大于 0"],
  [z.number().max(2), 3, "不能大于 2"],
  [z.array(z.string()).min(1), [], "至少 1 项"],
  [z.enum(["a", "b"]), "c", '选项无效：应为 "a"|"b" 之一'],
  [z.literal(true), false, "输入无效：应为 true"],
  [z.url(), "a", "网址无效"],
  [z.iso.datetime(), "a", "日期和时间无效，请使用 ISO 8601 格式"],
  [z.strictObject({}), { a: 1 }, '无法识别的字段："a"'],
  [z.union([z.string(), z.number()]), null, "输入无效"],
])("zod's message number %# is translated", (schema, value, text) => {
  const { error } = z.object({ field: schema }).safeParse({ field: value });
  expect(translateMessage(invalidInput(error).message).text).toBe(`field: ${text}。`);
});

test("Ajv's messages are translated", () => {
  const properties = { age: { type: "integer" }, tags: { type: "array", maxItems: 0 } };
  const validate = compileSchema({ type: "object", properties, required: ["name"] }, "The schema");
  const violations = listViolations(validate({ age: "old", tags: [1] }));
  expect(translateMessage(`The last: ${violations}.`).text).toBe(
    "最后一次的问题：缺少必填字段“name”；/age 必须是整数；/tags 最多 0 项。",
  );
});
