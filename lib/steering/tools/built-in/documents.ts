import { type ChatDocument, documentNamed, latestOf } from "@/lib/base/chat-documents/chat-documents";
import { languageOfName, MAX_DOCUMENT_LENGTH, MAX_NAME_LENGTH } from "@/lib/base/chat-documents/languages";
import { applyEdits, type TextEdit } from "@/lib/base/chat-documents/text-edits";
import { formatCount } from "@/lib/base/text/format-count";
import { argumentsSchema, type CallingRun, type OpenReply, type RegisteredTool } from "../tool";

const MAX_EDITS = 100;
const SHOWN = "The user sees it beside the chat. Do not repeat it.";

const name = { type: "string", minLength: 1, maxLength: MAX_NAME_LENGTH };
const text = { type: "string", maxLength: MAX_DOCUMENT_LENGTH };
const builtIn = { source: "built-in", approval: "always" } as const;

function replyOf(calling: CallingRun | undefined): OpenReply {
  if (!calling) throw new Error("Documents belong to a chat, so this tool works only in one.");
  return calling.reply;
}

/** A model does not know the name that a block without one was given, so a text in the document will do too. */
function requireDocument(documents: ChatDocument[], wanted: string, holding?: string): ChatDocument {
  const holder = holding ? documents.findLast((each) => latestOf(each).content.includes(holding)) : undefined;
  const found = documentNamed(documents, wanted) ?? holder;
  if (found) return found;
  const names = documents.slice(-30).map((each) => each.name);
  throw new Error(`There is no document named "${wanted}". The documents are: ${names.join(", ") || "none"}.`);
}

export const writeDocument: RegisteredTool = {
  ...builtIn,
  name: "write_document",
  description:
    "Shows a web page, a React component, a long text or a file of code beside the chat, where it runs and can be edited. React, Tailwind, lucide-react and recharts are there.",
  parameters: argumentsSchema(
    { name: { ...name, description: "A file name, such as game.html, App.jsx or report.md." }, content: text },
    "name",
    "content",
  ),
  call: (values, { callId }, calling) =>
    replyOf(calling).withDocuments((documents) => {
      const given = values as { name: string; content: string };
      const known = documentNamed(documents, given.name);
      const name = known?.name ?? given.name.trim();
      const language = known?.language ?? languageOfName(name, given.content);
      calling?.reply.emit({ type: "document", name, language, content: given.content, by: "model", callId });
      return { result: { name }, forModel: `${name} is written. ${SHOWN}` };
    }),
};

export const editDocument: RegisteredTool = {
  ...builtIn,
  name: "edit_document",
  description:
    "Changes parts of a document or of an earlier code block. Always prefer this to writing it all again. Each find must occur exactly once.",
  parameters: argumentsSchema(
    {
      name,
      edits: {
        type: "array",
        minItems: 1,
        maxItems: MAX_EDITS,
        items: argumentsSchema({ find: { ...text, minLength: 1 }, replace: text }, "find", "replace"),
      },
    },
    "name",
    "edits",
  ),
  call: (values, { callId }, calling) =>
    replyOf(calling).withDocuments((documents) => {
      const { name: wanted, edits } = values as { name: string; edits: TextEdit[] };
      const document = requireDocument(documents, wanted, edits[0]?.find);
      const { name, language, versions } = document;
      const content = applyEdits(latestOf(document).content, edits);
      if (content.length > MAX_DOCUMENT_LENGTH)
        throw new Error(`A document can have at most ${formatCount(MAX_DOCUMENT_LENGTH)} characters.`);
      const after = versions.findLast(({ editedAt }) => editedAt)?.editedAt ?? "";
      calling?.reply.emit({ type: "document", name, language, content, by: "model", callId, after });
      return { result: { name }, forModel: `${name} is changed. ${SHOWN}` };
    }),
};

export const readDocument: RegisteredTool = {
  ...builtIn,
  name: "read_document",
  description: "Gives a document as it is now.",
  parameters: argumentsSchema({ name, fromLine: { type: "integer", minimum: 1 } }, "name"),
  call: (values, _context, calling) =>
    replyOf(calling).withDocuments((documents) => {
      const { name: wanted, fromLine = 1 } = values as { name: string; fromLine?: number };
      const lines = latestOf(requireDocument(documents, wanted)).content.split("\n");
      return { result: lines.slice(fromLine - 1).join("\n") };
    }),
};
