import type { z } from "zod";
import { type Template, templateSchema } from "./template";

const given: z.input<typeof templateSchema>[] = [
  {
    name: "Summarize",
    description: "The gist of a text, at the length you choose",
    text: "Summarize the text below as {length}. Keep names, figures and decisions exact, add nothing that it does not say, and write in its language.\n\n<text>\n{text}\n</text>",
    variables: [
      {
        name: "length",
        type: "choice",
        choices: ["one sentence", "one paragraph", "five bullet points"],
        default: "five bullet points",
      },
      { name: "text", description: "What to summarize" },
    ],
  },
  {
    name: "Translate",
    description: "A faithful translation that reads naturally",
    text: "Translate the text below into {language}. Keep its tone and formatting, and leave code and proper names as they are. Answer with the translation alone.\n\n<text>\n{text}\n</text>",
    variables: [
      { name: "language", default: "English" },
      { name: "text", description: "What to translate" },
    ],
  },
  {
    name: "Write code",
    description: "A complete piece of code for a task",
    text: "Write {language} code for this task:\n\n{task}\n\nGive complete code that runs, using the standard library where it will do. Handle bad input. After the code, show one call with its result, and list anything that you had to assume.",
    variables: [
      { name: "language", default: "TypeScript" },
      { name: "task", description: "What the code must do" },
    ],
  },
  {
    name: "Review code",
    description: "Faults first, each with its fix",
    text: "Review the code below, with most attention to {focus}. List the problems from worst to least. For each, quote the line, say which input makes it go wrong, and show the fix. If you find nothing serious, say so.\n\n<code>\n{code}\n</code>",
    variables: [
      {
        name: "focus",
        type: "choice",
        choices: ["correctness", "security", "speed", "readability"],
        default: "correctness",
      },
      { name: "code", description: "The code or the diff" },
    ],
  },
  {
    name: "Answer from a text",
    description: "An answer that rests on your text alone",
    text: "Answer the question from the text alone, and quote the sentence that supports your answer. If the text does not answer it, say so.\n\n<text>\n{text}\n</text>\n\nQuestion: {question}",
    variables: [{ name: "text", description: "Where the answer is to be found" }, { name: "question" }],
    examples: [
      {
        user: "<text>\nThe museum opens at nine and is closed on Mondays.\n</text>\n\nQuestion: What does a ticket cost?",
        assistant: "The text does not say. It gives only the opening times.",
      },
    ],
  },
  {
    name: "Draft",
    description: "A first draft of an e-mail, a post or a note",
    text: "Draft {kind} for {audience}, in a {tone} tone and at most {words} words. Put the main point first. Where you lack a fact, leave a [gap] and do not invent one.\n\nIt must say:\n{points}",
    variables: [
      { name: "kind", default: "an e-mail" },
      { name: "audience", default: "a colleague" },
      { name: "tone", type: "choice", choices: ["friendly", "formal", "direct"], default: "friendly" },
      { name: "words", type: "number", default: 150 },
      { name: "points", description: "What it must say" },
    ],
  },
  {
    name: "Reason step by step",
    description: "A worked answer that checks itself",
    text: 'Work through the problem below in numbered steps. First state what is given and what is asked. Check your result in a second way, then end with one line that begins "Answer:".\n\n{problem}',
    variables: [{ name: "problem" }],
  },
];

export const shippedTemplates: Template[] = given.map((template) => templateSchema.parse(template));
