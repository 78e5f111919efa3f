import { z } from "zod";

/** What a reply is currently waiting for. It is only a status for display, and is never stored. */
export const activitySchema = z.object({
  state: z
    .enum(["waiting", "loading", "reading", "transcribing", "recognizing", "calling", "writing"])
    .describe(
      "For its turn; the model into memory; a long prompt; a recording's transcript; the text of a scan; a tool's long arguments; or none of these any more.",
    ),
  ahead: z.number().optional().describe("While waiting: how many requests come first."),
  percent: z.number().optional().describe("While reading or recognizing: how much is done."),
});

export type Activity = z.infer<typeof activitySchema>;
