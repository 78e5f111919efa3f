import type { Plan } from "./plan";

export const shippedPlans: Plan[] = [
  {
    name: "Draft, review, revise",
    description: "Writes a text, has it checked from two sides, and rewrites it.",
    parameters: [
      { name: "brief", type: "text", required: true, description: "What is to be written, and why" },
      { name: "audience", type: "text", required: true, default: "a busy colleague" },
    ],
    steps: [
      { name: "draft", prompt: "Write this for {audience}:\n\n{brief}" },
      {
        name: "clarity",
        parallel: true,
        prompt: "Read this as {audience} would. List what is unclear, too long or out of order.\n\n{draft}",
      },
      {
        name: "accuracy",
        parallel: true,
        prompt:
          "List what the draft claims without support from the brief, and what it leaves out.\n\nBrief:\n{brief}\n\nDraft:\n{draft}",
      },
      {
        name: "final",
        prompt:
          "Rewrite the draft so that it meets both reviews. Give only the new text.\n\nDraft:\n{draft}\n\nOn clarity:\n{clarity}\n\nOn accuracy:\n{accuracy}",
      },
    ],
  },
  {
    name: "Meeting follow-up",
    description: "Finds the decisions and actions in meeting notes, and writes the mail that follows.",
    parameters: [
      { name: "notes", type: "text", required: true, description: "Notes or a transcript" },
      { name: "tone", type: "choice", required: true, choices: ["friendly", "formal"], default: "friendly" },
    ],
    steps: [
      {
        name: "outcome",
        prompt:
          "List the decisions and the actions in these notes. Name an owner or a date only where the notes do.\n\n{notes}",
        schema: {
          type: "object",
          required: ["decisions", "actions"],
          properties: {
            decisions: { type: "array", items: { type: "string" } },
            actions: {
              type: "array",
              items: {
                type: "object",
                required: ["what"],
                properties: { what: { type: "string" }, owner: { type: "string" }, due: { type: "string" } },
              },
            },
          },
        },
      },
      {
        name: "mail",
        prompt:
          "Write a short, {tone} mail to those who were at the meeting.\n\nDecisions: {outcome.decisions}\n\nActions: {outcome.actions}",
      },
    ],
  },
];
