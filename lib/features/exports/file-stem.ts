/** Turns a title into a file name, without extension, that is valid on Windows, macOS and Linux. */
export function fileStem(title: string): string {
  const cleaned = title.toWellFormed().replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069<>:"/\\|?*]+/gu, " ");
  const stem = [...cleaned]
    .slice(0, 50)
    .join("")
    .replace(/^[ .]+|[ .]+$/g, "");
  const isReservedOrEmpty = /^(con|prn|aux|nul|com\d|lpt\d|)$/i.test(stem);
  return isReservedOrEmpty ? `chat ${stem}`.trim() : stem;
}

/** As `fileStem`, for a name whose extension is to stay. */
export function safeFileName(name: string): string {
  const [, stem = "", extension = ""] = /^(.*?)(\.\w{1,10})?$/s.exec(name) ?? [];
  return fileStem(stem) + extension;
}

/** Where a zip holds a file that a conversation or a project refers to. */
export const attachmentPath = ({ id, name }: { id: string; name: string }): string =>
  `attachments/${id}/${safeFileName(name)}`;
