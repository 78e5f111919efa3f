import { randomBytes } from "node:crypto";
import { mapYielding } from "@/lib/base/process/yielding";
import type { Prompt } from "../model-request";

// The AI SDK tells an image's type by its first bytes, so a mark begins with them.
const HEAD_LENGTH = 64;
const INDEX_LENGTH = 8;

type FileData = { type: string; data?: unknown };

/**
 * Keeps the bytes of images and recordings out of a request while it is written. A short mark, itself valid base64,
 * stands for each until the body goes out. Every step on 20 MB of them would hold up the process.
 */
export class MediaMarks {
  private readonly separator = randomBytes(16).toString("hex");
  private readonly files: string[] = [];

  /** The prompt with a mark for the base64 of each file and each tool's image. */
  mark(prompt: Prompt): Prompt {
    return prompt.map((message) => {
      if (message.role === "user") return { ...message, content: message.content.map((part) => this.markPart(part)) };
      if (message.role !== "tool") return message;
      const content = message.content.map((part) =>
        part.type === "tool-result" && part.output.type === "content"
          ? { ...part, output: { ...part.output, value: part.output.value.map((each) => this.markPart(each)) } }
          : part,
      );
      return { ...message, content };
    });
  }

  /** The body as it is recorded, with each file's size. The bytes are stored with the file. */
  describe(body: string): string {
    const describeFile = (base64: string): string => `[${Buffer.byteLength(base64, "base64")} bytes in base64]`;
    return this.split(body)
      .map(({ text, file }) => (file === undefined ? text : text + describeFile(file)))
      .join("");
  }

  /** The body as it is sent. */
  async expand(body: string): Promise<string | Buffer[]> {
    if (this.files.length === 0) return body;
    // A caller's data may be anything, so it is escaped as JSON.
    return mapYielding(this.split(body), ({ text, file = "" }) =>
      Buffer.concat([Buffer.from(text), Buffer.from(JSON.stringify(file).slice(1, -1))]),
    );
  }

  private markPart<Part extends { type: string; data?: FileData }>(part: Part): Part {
    const base64 = part.type === "file" && part.data?.type === "data" && part.data.data;
    if (!base64 || typeof base64 !== "string") return part;
    const head = base64
      .slice(0, HEAD_LENGTH)
      .replace(/[^a-z\d+/]/gi, "A")
      .padEnd(HEAD_LENGTH, "A");
    const index = String(this.files.push(base64) - 1).padStart(INDEX_LENGTH, "0");
    return { ...part, data: { type: "data", data: head + this.separator + index } };
  }

  /** The texts between the marks, each with the file that follows it. */
  private split(body: string): { text: string; file?: string }[] {
    const pieces = this.files.length > 0 ? body.split(this.separator) : [body];
    return pieces.map((piece, number) => {
      const next = pieces[number + 1];
      const text = piece.slice(number > 0 ? INDEX_LENGTH : 0, next === undefined ? undefined : -HEAD_LENGTH);
      return { text, file: next && this.files[Number(next.slice(0, INDEX_LENGTH))] };
    });
  }
}
