import { once } from "node:events";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor(() => ({ PARLOR_MAX_FILE_MB: "1" }));
const filling = "x".repeat(9_000_000);
const form = `--b\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\n${filling}\r\n--b--\r\n`;
const sized = (body) => `Content-Length: ${body.length}\r\n\r\n${body}`;
const chunked = (body) => `Transfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`;
const multipart = "Content-Type: multipart/form-data; boundary=b\r\n";

test.each([
  ["a file that is too large", 413, "files", multipart + sized(form)],
  ["such a file in chunks", 413, "files", multipart + chunked(form)],
  ["such a file with an Idempotency-Key", 413, "files", `Idempotency-Key: a\r\n${multipart}${sized(form)}`],
  ["JSON that is too large", 413, "generate", sized(filling)],
  ["such JSON in chunks", 413, "generate", chunked(filling + filling)],
  ["a form in place of an export", 400, "import", multipart + sized(form)],
])("after refusing %s, the connection answers its next request", async (_what, status, path, rest) => {
  const socket = connect(Number(app.parlor.settings.PORT), "127.0.0.1").setEncoding("utf8");
  let answers = "";
  socket.on("data", (text) => (answers += text));
  await once(socket, "connect");
  const head = `HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer ${app.api.key}\r\n`;
  const statuses = () => [...answers.matchAll(/HTTP\/1.1 (\d+)/g)].map(([, code]) => Number(code));
  socket.write(`POST /api/v1/${path} ${head}${rest}`);
  await expect.poll(statuses).toEqual([status]);
  socket.write(`GET /api/v1/folders ${head}\r\n`);
  await expect.poll(statuses).toEqual([status, 200]);
  socket.destroy();
});
